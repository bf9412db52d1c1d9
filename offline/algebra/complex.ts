export interface Complex {
  real: number;
  imaginary: number;
}

export const complex = (real: number, imaginary = 0): Complex => ({ real, imaginary });

export const polar = (size: number, angle: number): Complex => complex(size * Math.cos(angle), size * Math.sin(angle));

export const modulus = ({ real, imaginary }: Complex): number => Math.hypot(real, imaginary);

export const argument = ({ real, imaginary }: Complex): number => Math.atan2(imaginary, real);

export const plus = (a: Complex, b: Complex): Complex => complex(a.real + b.real, a.imaginary + b.imaginary);

export const minus = (a: Complex, b: Complex): Complex => complex(a.real - b.real, a.imaginary - b.imaginary);

export const times = (a: Complex, b: Complex): Complex =>
  complex(a.real * b.real - a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real);

export const over = (a: Complex, b: Complex): Complex => times(a, polar(1 / modulus(b), -argument(b)));
