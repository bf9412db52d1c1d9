/* The standard wants every function to exist, also those for strings, derivatives and steps that do not finish. */
FMU_API fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t count, const fmi2String categories[]) {
  return (void)c, (void)on, (void)count, (void)categories, fmi2OK;
}

FMU_API fmi2Status fmi2GetString(fmi2Component c, const fmi2ValueReference at[], size_t count, fmi2String values[]) {
  return (void)at, (void)values, count > 0 ? unsupported(c) : fmi2OK;
}

FMU_API fmi2Status fmi2SetString(fmi2Component c, const fmi2ValueReference at[], size_t count, const fmi2String values[]) {
  return (void)at, (void)values, count > 0 ? unsupported(c) : fmi2OK;
}

FMU_API fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference of[], size_t rows,
                                                const fmi2ValueReference by[], size_t columns, const fmi2Real seed[], fmi2Real result[]) {
  return (void)of, (void)rows, (void)by, (void)columns, (void)seed, (void)result, unsupported(c);
}

FMU_API fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference at[], size_t count,
                                               const fmi2Integer orders[], const fmi2Real values[]) {
  return (void)at, (void)count, (void)orders, (void)values, unsupported(c);
}

FMU_API fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference at[], size_t count,
                                                const fmi2Integer orders[], fmi2Real values[]) {
  return (void)at, (void)count, (void)orders, (void)values, unsupported(c);
}

FMU_API fmi2Status fmi2CancelStep(fmi2Component c) { return unsupported(c); }

FMU_API fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
  *value = state_of(c)->time;
  return kind == fmi2LastSuccessfulTime ? fmi2OK : fmi2Discard;
}

FMU_API fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
  *value = 0;
  return (void)c, kind == fmi2Terminated ? fmi2OK : fmi2Discard;
}

FMU_API fmi2Status fmi2GetStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Status *value) {
  return (void)c, (void)kind, (void)value, fmi2Discard;
}

FMU_API fmi2Status fmi2GetIntegerStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Integer *value) {
  return (void)c, (void)kind, (void)value, fmi2Discard;
}

FMU_API fmi2Status fmi2GetStringStatus(fmi2Component c, const fmi2StatusKind kind, fmi2String *value) {
  return (void)c, (void)kind, (void)value, fmi2Discard;
}
