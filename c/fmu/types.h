/* An importer that builds these sources brings the standard's headers. Without them, this much of FMI 2.0 is enough. */
#if defined(__has_include)
#if __has_include(<fmi2Functions.h>)
#include <fmi2Functions.h>
#endif
#elif defined(FMI2_FUNCTION_PREFIX)
#include <fmi2Functions.h>
#endif

#ifndef fmi2Version
typedef void *fmi2Component, *fmi2FMUstate;
typedef unsigned fmi2ValueReference;
typedef double fmi2Real;
typedef int fmi2Integer, fmi2Boolean;
typedef const char *fmi2String;
typedef char fmi2Byte;
typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef enum { fmi2DoStepStatus, fmi2PendingStatus, fmi2LastSuccessfulTime, fmi2Terminated } fmi2StatusKind;
typedef void (*fmi2CallbackLogger)(void *, fmi2String, fmi2Status, fmi2String, fmi2String, ...);
typedef struct {
  fmi2CallbackLogger logger;
  void (*unused[3])(void);
  void *componentEnvironment;
} fmi2CallbackFunctions;
#ifdef _WIN32
#define FMU_API __declspec(dllexport)
#else
#define FMU_API __attribute__((visibility("default")))
#endif
#else
#define FMU_API
#endif
