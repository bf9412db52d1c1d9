/* A sampler holds no pointers, so its bytes are its state. */
FMU_API fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *saved) {
  if (!*saved && !(*saved = malloc(sizeof(sampler)))) return failing_if(c, "out of memory");
  memcpy(*saved, state_of(c), sizeof(sampler));
  return fmi2OK;
}

FMU_API fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate saved) {
  memcpy(state_of(c), saved, sizeof(sampler));
  return fmi2OK;
}

FMU_API fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *saved) {
  free(*saved);
  *saved = NULL;
  return (void)c, fmi2OK;
}

FMU_API fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate saved, size_t *size) {
  *size = sizeof MODEL_GUID + sizeof(sampler);
  return (void)c, (void)saved, fmi2OK;
}

FMU_API fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate saved, fmi2Byte bytes[], size_t size) {
  if (size < sizeof MODEL_GUID + sizeof(sampler)) return failing_if(c, "the state does not fit");
  memcpy(bytes, MODEL_GUID, sizeof MODEL_GUID);
  memcpy(bytes + sizeof MODEL_GUID, saved, sizeof(sampler));
  return fmi2OK;
}

FMU_API fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *saved) {
  const int is_ours = size == sizeof MODEL_GUID + sizeof(sampler) && !memcmp(bytes, MODEL_GUID, sizeof MODEL_GUID);
  if (!is_ours) return failing_if(c, "this state is from another FMU");
  if (!(*saved = malloc(sizeof(sampler)))) return failing_if(c, "out of memory");
  memcpy(*saved, bytes + sizeof MODEL_GUID, sizeof(sampler));
  return fmi2OK;
}
