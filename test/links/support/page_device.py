"""The aircraft as a lockstep device, using nothing but docs/serial-protocol.md. Prints the inputs that it was given."""
import json, os, struct, sys, tty, zlib

model = json.load(open(sys.argv[1]))
port = os.open(sys.argv[2], os.O_RDWR | os.O_NOCTTY)
tty.setraw(port)
wire = os.fdopen(port, "rb")


def listed(signals):
    return ",".join(s["name"] + (f"[{s['unit']}]" if s.get("unit") else "") for s in signals)


layout = f"period={round(model['sampleTime'] * 1e6)};delay=0;x={listed(model['states'])};d=;u={listed(model['inputs'])}"
fingerprint = zlib.crc32(layout.encode())


def send(frame):
    stuffed = b""
    for piece in (frame + struct.pack("<I", zlib.crc32(frame))).split(b"\0"):
        while len(piece) >= 254:
            stuffed, piece = stuffed + b"\xff" + piece[:254], piece[254:]
        stuffed += bytes([len(piece) + 1]) + piece
    os.write(port, b"\0" + stuffed + b"\0")


def receive():
    stuffed = b""
    while not stuffed:
        stuffed = b"".join(iter(lambda: wire.read(1), b"\0"))
    frame = b""
    while stuffed:
        code = stuffed[0]
        frame, stuffed = frame + stuffed[1:code], stuffed[code:]
        if code != 255 and stuffed:
            frame += b"\0"
    assert struct.unpack("<I", frame[-4:])[0] == zlib.crc32(frame[:-4])
    return frame[:16], frame[16:-4]


x, inputs = model["scenario"]["initialState"], []
for seq in range(model["scenario"]["steps"]):
    send(struct.pack(f"<BBBBIII{len(x)}d", 1, 1, 0, 0, fingerprint, 0, seq, *x))
    header, plan = receive()
    assert struct.unpack("<BBBBIII", header) == (1, 2, 0, 0, fingerprint, 0, seq)
    assert len(plan) == 8 * len(model["inputs"]) * model["horizon"]
    u = struct.unpack_from(f"<{len(model['inputs'])}d", plan)
    inputs.append(u)
    rows = zip(model["plant"]["A"], model["plant"]["B"])
    x = [sum(a * v for a, v in zip(A, x)) + sum(b * v for b, v in zip(B, u)) for A, B in rows]
print(json.dumps(inputs))
