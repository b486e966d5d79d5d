/* dut's checks for C99 and C++11 on, with gcc or clang. There is nothing to link. See docs/c.md.
 *
 *   #include "dut.h"
 *
 *   DUT_FILE_HEADER
 *     TESTEQ("adds", add(2, 3), 5);
 *   DUT_FILE_FOOTER
 *
 * Each check prints one line of TAP, and only the footer prints a passing file's plan.
 * The public macros are at the end. Names that begin with dut__ or DUT__ are the header's own.
 * It calls only what a strict -std=c99 declares, since a header cannot ask for more after another include. */
#ifndef DUT__H
#define DUT__H

/* A test is compiled with its project's flags, which may forbid much. dut's own tests turn this off. */
#ifndef DUT__SHOW_WARNINGS
#pragma GCC system_header
#endif

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/types.h>
#include <sys/wait.h>
#include <unistd.h>

/* Only an inline function is left out of a build without optimisation, if nothing calls it. */
#define DUT__LOCAL static __inline__ __attribute__((unused))

/* ---- The file's state ---- */

/* Its atomics are relaxed, so that a check orders no threads and hides no race from a sanitizer. */
struct dut__score {
  long checks;
  int has_failed;
};

/* A helper in another object or library must add to the same plan. */
#define DUT__SHARED __attribute__((weak, visibility("default")))

/** The relative tolerance of float checks. A file may assign to it, or define a macro of this name. */
#pragma push_macro("DUT_EPSILON")
#undef DUT_EPSILON
extern double DUT_EPSILON DUT__SHARED;
double DUT_EPSILON;
DUT__LOCAL double *dut__epsilon(void) { return &DUT_EPSILON; }
#pragma pop_macro("DUT_EPSILON")

extern struct dut__state {
  /* Shared with forked processes, whose checks count too. */
  struct dut__score *score, unshared;
  pid_t pid;
  /* A copy of descriptor 1, since a test may redirect or close that. */
  int tap;
  /* Whether dut reads the output. Lines of TAP then get a mark, which sets them apart from what the test prints. */
  int is_marked;
  int is_over;
  /* In the child of a TESTSIG, the pipe on which it says how it ended. */
  int ending;
} dut__file DUT__SHARED;
struct dut__state dut__file;

/* ---- Text ---- */

/* What does not fit is dropped. The parts of a result are cut first, so a whole result fits. */
typedef struct {
  size_t length;
  char bytes[4096];
} dut__text;

enum { DUT__SHOWN_BYTES = 500 };

DUT__LOCAL __attribute__((format(printf, 2, 0))) void dut__vadd(dut__text *text, const char *format, va_list values) {
  size_t room = sizeof text->bytes - text->length;
  int added = vsnprintf(text->bytes + text->length, room, format, values);
  if (added > 0) text->length += (size_t)added < room ? (size_t)added : room - 1;
}

DUT__LOCAL void dut__add(dut__text *text, const char *format, ...) {
  va_list values;
  va_start(values, format);
  dut__vadd(text, format, values);
  va_end(values);
}

/* The length of the UTF-8 character at `bytes`, or 0 if it is none that can be printed. */
DUT__LOCAL size_t dut__printable(const char *bytes, size_t left) {
  unsigned first = (unsigned char)bytes[0];
  size_t index, length = first < 0x20 || first > 0xf4 ? 0 : first < 0x7f ? 1 : first < 0xc2 ? 0 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  for (index = 1; index < length; index++)
    if (index >= left || ((unsigned char)bytes[index] & 0xc0) != 0x80) return 0;
  return length;
}

/* Adds bytes on one line, up to about `limit` of the result. A byte of `special` gets `escape` before it. */
DUT__LOCAL void dut__add_escaped(dut__text *text, const char *bytes, size_t length, const char *special, char escape, size_t limit) {
  size_t at = 0, end = text->length + limit;
  while (at < length && text->length < end) {
    size_t width = dut__printable(bytes + at, length - at);
    if (width == 1 && strchr(special, bytes[at])) dut__add(text, "%c", escape);
    if (width > 0) dut__add(text, "%.*s", (int)width, bytes + at);
    else dut__add(text, bytes[at] == '\n' ? "\\n" : bytes[at] == '\t' ? "\\t" : "\\x%02x", (unsigned char)bytes[at]);
    at += width > 0 ? width : 1;
  }
  if (at < length) dut__add(text, "...");
}

/* ---- Values ---- */

typedef enum { DUT__INTEGER, DUT__BOOL, DUT__CHAR, DUT__FLOAT, DUT__POINTER, DUT__STRING } dut__kind;

typedef struct {
  dut__kind kind;
  /* An integer is a sign and a magnitude, so that signed and unsigned ones compare rightly. */
  int is_negative;
  unsigned long long magnitude;
  long double real;
  const void *address;
  /* Of a string that need not end at its first NUL. */
  int has_length;
  size_t length;
} dut__value;

DUT__LOCAL dut__value dut__of_kind(dut__kind kind, dut__value value) {
  value.kind = kind;
  return value;
}
DUT__LOCAL dut__value dut__unsigned(unsigned long long number) {
  dut__value value = {DUT__INTEGER, 0, 0, 0, NULL, 0, 0};
  value.real = (long double)(value.magnitude = number);
  return value;
}
DUT__LOCAL dut__value dut__signed(long long number) {
  dut__value value = dut__unsigned(number < 0 ? 0 - (unsigned long long)number : (unsigned long long)number);
  value.is_negative = number < 0;
  value.real = (long double)number;
  return value;
}
DUT__LOCAL dut__value dut__bool(int truth) { return dut__of_kind(DUT__BOOL, dut__signed(truth)); }
DUT__LOCAL dut__value dut__char(char letter) { return dut__of_kind(DUT__CHAR, dut__signed(letter)); }
DUT__LOCAL dut__value dut__float(long double real) {
  dut__value value = {DUT__FLOAT, 0, 0, 0, NULL, 0, 0};
  value.real = real;
  return value;
}
DUT__LOCAL dut__value dut__pointer(const volatile void *address) {
  dut__value value = {DUT__POINTER, 0, 0, 0, NULL, 0, 0};
  value.address = (const void *)address;
  return value;
}
DUT__LOCAL dut__value dut__string(const void *bytes) { return dut__of_kind(bytes ? DUT__STRING : DUT__POINTER, dut__pointer(bytes)); }

DUT__LOCAL size_t dut__length(dut__value string) { return string.has_length ? string.length : strlen((const char *)string.address); }

/* 0 for a finite number, 1 for an infinity, 2 for NaN. It reads the bits, since -ffast-math takes isnan for false. */
DUT__LOCAL int dut__class(long double real) {
  double narrow = (double)real;
  unsigned long long bits;
  memcpy(&bits, &narrow, sizeof bits);
  __asm__("" : "+m"(bits));
  if ((bits >> 52 & 0x7ff) != 0x7ff) return 0;
  /* A long double may only be too great for a double. */
  return bits << 12 ? 2 : real / 2 == real;
}

/* Prints the fewest digits that tell a number from its neighbours. */
DUT__LOCAL void dut__add_float(dut__text *text, long double real) {
  int is_double = (long double)(double)real == real, digits = 15;
  char shown[64];
  do snprintf(shown, sizeof shown, "%.*Lg", digits, real);
  while (digits++ < 40 && dut__class(real) == 0 && (is_double ? (long double)strtod(shown, NULL) : strtold(shown, NULL)) != real);
  dut__add(text, "%s", shown);
}

/* Prints a value. In C, 'a' and true are ints, so the kind of the other value has a say. A string is shown from `start`. */
DUT__LOCAL void dut__add_value(dut__text *text, dut__value value, dut__kind other, size_t start) {
  dut__kind kind = value.kind;
  if (kind == DUT__INTEGER && other == DUT__BOOL && !value.is_negative && value.magnitude <= 1) kind = other;
  if (kind == DUT__INTEGER && other == DUT__CHAR) kind = other;
  if (kind == DUT__STRING) {
    dut__add(text, start > 0 ? "\"..." : "\"");
    dut__add_escaped(text, (const char *)value.address + start, dut__length(value) - start, "\"\\", '\\', DUT__SHOWN_BYTES);
    dut__add(text, "\"");
  } else if (kind == DUT__POINTER) dut__add(text, value.address ? "%p" : "NULL", value.address);
  else if (kind == DUT__FLOAT) dut__add_float(text, value.real);
  else if (kind == DUT__BOOL) dut__add(text, value.magnitude ? "true" : "false");
  else if (kind == DUT__CHAR && value.real >= ' ' && value.real <= '~') dut__add(text, "'%c'", (int)value.magnitude);
  else dut__add(text, "%s%llu", value.is_negative ? "-" : "", value.magnitude);
}

/* ---- Results ---- */

/* One call of a check. */
typedef struct {
  const char *file;
  int line;
  int only_warns;
  dut__value description;
} dut__call;

/* Why a check does not hold. */
typedef struct {
  dut__text message, actual, expected;
  /* Printing may change errno, and the next check may be about it. */
  int saved_errno;
} dut__finding;

DUT__LOCAL dut__call dut__call_at(const char *file, int line, int only_warns, dut__value description) {
  dut__call call;
  call.file = file;
  call.line = line;
  call.only_warns = only_warns;
  call.description = description;
  return call;
}

DUT__LOCAL void dut__find(dut__finding *finding, const char *message) {
  finding->saved_errno = errno;
  finding->message.length = finding->actual.length = finding->expected.length = 0;
  dut__add(&finding->message, "%s", message);
}

DUT__LOCAL void dut__begin_line(dut__text *tap, const char *start) { dut__add(tap, "%s%s", dut__file.is_marked ? "\036dut " : "", start); }

/* One write for a whole result, so that those of threads do not mix. */
DUT__LOCAL void dut__send(const dut__text *tap) {
  size_t sent = 0;
  fflush(stdout);
  while (sent < tap->length) {
    ssize_t count = write(dut__file.tap, tap->bytes + sent, tap->length - sent);
    if (count < 0 && errno != EINTR && errno != EAGAIN) {
      fputs("dut.h: cannot write a result. Has the test closed every descriptor?\n", stderr);
      _exit(1);
    }
    if (count > 0) sent += (size_t)count;
  }
}

DUT__LOCAL void dut__send_line(const char *format, long number) {
  dut__text tap;
  tap.length = 0;
  dut__begin_line(&tap, "");
  dut__add(&tap, format, number);
  dut__send(&tap);
}

/* A runner that reads only the status must not take an early exit(0) for a pass. */
DUT__LOCAL void dut__at_exit(void) {
  if (dut__file.is_over || getpid() != dut__file.pid) return;
  fflush(stdout);
  if (!dut__file.is_marked) fputs("dut.h: the file never reached its DUT_FILE_FOOTER\n", stderr);
  _exit(1);
}

DUT__LOCAL void dut__start(void) {
  int saved_errno = errno, zero;
  void *shared;
  char *mark, *epsilon, *end = NULL;
  if (dut__file.score) return;
  zero = open("/dev/zero", O_RDWR);
  shared = mmap(NULL, sizeof(struct dut__score), PROT_READ | PROT_WRITE, MAP_SHARED, zero, 0);
  close(zero);
  /* Without shared memory, a check in a forked process breaks the plan, and so fails the file. */
  dut__file.score = shared == MAP_FAILED ? &dut__file.unshared : (struct dut__score *)shared;
  dut__file.pid = getpid();
  dut__file.tap = fcntl(1, F_DUPFD, 20);
  fcntl(dut__file.tap, F_SETFD, FD_CLOEXEC);
  mark = getenv("DUT__MARK_TAP");
  dut__file.is_marked = mark && *mark == '1';
  /* The programs that this one starts print plain TAP. */
  if (dut__file.is_marked) *mark = '0';
  epsilon = getenv("DUT_EPSILON");
  *dut__epsilon() = epsilon && *epsilon ? strtod(epsilon, &end) : 1e-5;
  if ((end && *end) || dut__class(*dut__epsilon()) != 0 || *dut__epsilon() < 0) {
    fprintf(stderr, "dut.h: DUT_EPSILON=%s is wrong: it must be a finite number, 0 or more\n", epsilon ? epsilon : "");
    _exit(2);
  }
  atexit(dut__at_exit);
  dut__send_line("TAP version %ld\n", 13);
  errno = saved_errno;
}

/* Ends the process after a failure. Only the file's own process prints the plan. */
DUT__LOCAL void dut__halt(void) {
  if (getpid() != dut__file.pid || __atomic_exchange_n(&dut__file.is_over, 1, __ATOMIC_RELAXED)) _exit(1);
  dut__send_line("1..%ld\n", __atomic_load_n(&dut__file.score->checks, __ATOMIC_RELAXED));
  exit(1);
}

DUT__LOCAL void dut__halt_if_failed(void) {
  if (__atomic_load_n(&dut__file.score->has_failed, __ATOMIC_RELAXED)) dut__halt();
}

DUT__LOCAL void dut__add_field(dut__text *tap, const char *key, const dut__text *value) {
  if (value->length == 0) return;
  dut__begin_line(tap, key);
  dut__add(tap, ": '");
  dut__add_escaped(tap, value->bytes, value->length, "'", '\'', DUT__SHOWN_BYTES + 100);
  dut__add(tap, "'\n");
}

DUT__LOCAL void dut__add_name(dut__text *tap, dut__value name) {
  if (name.kind == DUT__STRING) dut__add_escaped(tap, (const char *)name.address, dut__length(name), "#\\", '\\', DUT__SHOWN_BYTES);
  /* tap-parser takes a closing brace for the start of a subtest. */
  while (tap->bytes[tap->length - 1] == ' ') tap->length--;
  if (tap->bytes[tap->length - 1] == '{') dut__add(tap, "...");
}

/* Prints a check's result: a pass if there is no finding. Returns whether it holds, unless it halts the file. */
DUT__LOCAL int dut__report(dut__call call, const dut__finding *finding, const dut__value *why_skipped) {
  int saved_errno = finding ? finding->saved_errno : errno;
  dut__text tap, place;
  dut__start();
  dut__halt_if_failed();
  tap.length = place.length = 0;
  dut__begin_line(&tap, finding ? "not ok - " : "ok - ");
  dut__add_name(&tap, call.description);
  dut__add(&tap, why_skipped ? " # SKIP " : finding && call.only_warns ? " # TODO warning" : "");
  if (why_skipped) dut__add_name(&tap, *why_skipped);
  dut__add(&tap, "\n");
  if (finding) {
    dut__add(&place, "%s:%d:1", call.file, call.line);
    dut__begin_line(&tap, "  ---\n");
    dut__add_field(&tap, "  message", &finding->message);
    dut__add_field(&tap, "  at", &place);
    dut__add_field(&tap, "  actual", &finding->actual);
    dut__add_field(&tap, "  expected", &finding->expected);
    dut__begin_line(&tap, "  ...\n");
  }
  __atomic_add_fetch(&dut__file.score->checks, 1, __ATOMIC_RELAXED);
  dut__send(&tap);
  if (finding && !call.only_warns) {
    __atomic_store_n(&dut__file.score->has_failed, 1, __ATOMIC_RELAXED);
    dut__halt();
  }
  errno = saved_errno;
  return !finding;
}

DUT__LOCAL int dut__holds(dut__call call, int holds, const char *otherwise) {
  dut__finding finding;
  dut__find(&finding, otherwise);
  return dut__report(call, holds ? NULL : &finding, NULL);
}

/* A wrong call fails the file, from a _WARN form too. */
DUT__LOCAL int dut__wrong_call(dut__call call, const char *message) {
  call.only_warns = 0;
  return dut__holds(call, 0, message);
}

DUT__LOCAL int dut__skip(dut__call call, dut__value reason) { return dut__report(call, NULL, &reason); }

DUT__LOCAL int dut__finish(const char *file, int line) {
  dut__call call = dut__call_at(file, line, 0, dut__string("DUT_FILE_FOOTER"));
  if (getpid() != dut__file.pid) dut__wrong_call(call, "a forked process has reached the footer. End it with _exit");
  dut__halt_if_failed();
  /* In TAP, an empty plan would mean a skip. */
  if (dut__file.score->checks == 0) dut__wrong_call(call, "the file made no check");
  dut__file.is_over = 1;
  dut__send_line("1..%ld\n", dut__file.score->checks);
  return 0;
}

/* ---- Checks ---- */

/* Reports two values that are as the check does not want them. */
DUT__LOCAL int dut__mismatch(dut__call call, dut__finding *finding, int wants_equal) {
  dut__text unwanted = finding->expected;
  if (!wants_equal) {
    finding->expected.length = 0;
    dut__add(&finding->expected, "not %.*s", (int)unwanted.length, unwanted.bytes);
  }
  return dut__report(call, finding, NULL);
}

DUT__LOCAL int dut__report_values(dut__call call, dut__finding *finding, int wants_equal, dut__value actual, dut__value expected, size_t start) {
  dut__add_value(&finding->actual, actual, expected.kind, start);
  dut__add_value(&finding->expected, expected, actual.kind, start);
  return dut__mismatch(call, finding, wants_equal);
}

DUT__LOCAL int dut__strings(dut__call call, int wants_equal, dut__value actual, dut__value expected) {
  dut__finding finding;
  size_t at = 0;
  if (actual.kind != DUT__STRING || expected.kind != DUT__STRING) dut__find(&finding, "NULL is not a string");
  else {
    const char *got = (const char *)actual.address, *wanted = (const char *)expected.address;
    size_t got_length = dut__length(actual), wanted_length = dut__length(expected);
    while (at < got_length && at < wanted_length && got[at] == wanted[at]) at++;
    if ((at == got_length && at == wanted_length) == wants_equal) return dut__holds(call, 1, "");
    dut__find(&finding, wants_equal ? "the strings differ" : "the strings are equal");
    if (wants_equal) dut__add(&finding.message, " at index %zu", at);
  }
  return dut__report_values(call, &finding, wants_equal, actual, expected, wants_equal && at > 100 ? at - 40 : 0);
}

DUT__LOCAL int dut__equal(dut__call call, int wants_equal, dut__value actual, dut__value expected) {
  dut__finding finding;
  int addresses = (actual.kind >= DUT__POINTER) + (expected.kind >= DUT__POINTER), is_equal;
  if (actual.kind == DUT__STRING && expected.kind == DUT__STRING) return dut__strings(call, wants_equal, actual, expected);
  if (addresses == 1 && actual.real + expected.real != 0) return dut__wrong_call(call, "one value is a pointer, and the other a number");
  if (actual.kind != expected.kind && actual.address && expected.address)
    return dut__wrong_call(call, "one value is a string, and the other another pointer. Cast both to char * for the text, or to void * for the address");
  if (addresses > 0) is_equal = actual.address == expected.address;
  else if (actual.kind != DUT__FLOAT && expected.kind != DUT__FLOAT) is_equal = actual.is_negative == expected.is_negative && actual.magnitude == expected.magnitude;
  else is_equal = dut__class(actual.real) == dut__class(expected.real) && (dut__class(actual.real) == 2 || actual.real == expected.real);
  if (is_equal == wants_equal) return dut__holds(call, 1, "");
  dut__find(&finding, addresses > 0 ? "the addresses" : "the values");
  dut__add(&finding.message, is_equal ? " are equal" : " differ");
  return dut__report_values(call, &finding, wants_equal, actual, expected, 0);
}

/* The formula of TypeScript's TESTEQF. If the distance overflows, it is taken at half scale. */
#define DUT__IS_CLOSE(type, actual, expected, epsilon, most) __extension__({ \
  volatile type dut__size = expected < 0 ? -expected : expected, dut__distance = actual < expected ? expected - actual : actual - expected; \
  volatile type dut__allowed = expected == 0 ? epsilon : epsilon * dut__size; \
  if (dut__distance > most) { \
    dut__distance = actual < expected ? expected / 2 - actual / 2 : actual / 2 - expected / 2; \
    dut__allowed = epsilon * (dut__size / 2); \
  } \
  dut__distance <= dut__allowed; })

DUT__LOCAL int dut__is_close(long double actual, long double expected, double epsilon) {
  double got = (double)actual, wanted = (double)expected;
  if (dut__class(actual) == 2 || dut__class(expected) == 2) return 0;
  if (actual == expected) return 1;
  if (dut__class(actual) != 0 || dut__class(expected) != 0) return 0;
  /* Doubles must round as they do in TypeScript. */
  if (got == actual && wanted == expected) return DUT__IS_CLOSE(double, got, wanted, epsilon, DBL_MAX);
  return DUT__IS_CLOSE(long double, actual, expected, epsilon, LDBL_MAX);
}

/* Returns whether the check holds, and else begins the finding. */
DUT__LOCAL int dut__judge_floats(dut__call call, dut__finding *finding, int wants_close, long double actual, long double expected, double epsilon) {
  if (dut__class(epsilon) != 0 || epsilon < 0) dut__wrong_call(call, "DUT_EPSILON must be a finite number, 0 or more");
  if (dut__is_close(actual, expected, epsilon) == wants_close) return 1;
  dut__find(finding, wants_close ? "the values are not within epsilon " : "the values are within epsilon ");
  dut__add_float(&finding->message, epsilon);
  return 0;
}

DUT__LOCAL int dut__floats(dut__call call, int wants_close, long double actual, long double expected, double epsilon) {
  dut__finding finding;
  if (dut__judge_floats(call, &finding, wants_close, actual, expected, epsilon)) return dut__holds(call, 1, "");
  return dut__report_values(call, &finding, wants_close, dut__float(actual), dut__float(expected), 0);
}

DUT__LOCAL int dut__judge_same(dut__finding *finding, int wants_equal, int is_equal) {
  dut__find(finding, is_equal ? "the values are equal" : "the values differ");
  return is_equal == wants_equal;
}

DUT__LOCAL int dut__check(dut__call call, int holds, const char *expression) {
  if (expression[0] == '"' && strchr(expression + 1, '"') == expression + strlen(expression) - 1)
    return dut__wrong_call(call, "CHECK takes the expression first, and then the description");
  return dut__holds(call, holds, "the expression is false");
}

/* ---- TESTSIG: a forked child evaluates the expression, so no crash can harm the file ---- */

enum { DUT__RETURNED = 'r', DUT__THREW = 't', DUT__RAISED = 's' };

typedef struct {
  dut__call call;
  int wanted, pipe[2], saved_errno;
  pid_t pid;
} dut__child;

DUT__LOCAL void dut__end_child(char how) {
  if (how != DUT__RAISED) fflush(stdout);
  _exit(write(dut__file.ending, &how, 1) != 1);
}

DUT__LOCAL void dut__on_signal(int number) {
  (void)number;
  dut__end_child(DUT__RAISED);
}

DUT__LOCAL dut__child dut__fork(dut__call call, int wanted) {
  struct rlimit no_core = {0, 0};
  dut__child child;
  child.call = call;
  child.wanted = wanted;
  child.saved_errno = errno;
  dut__start();
  fflush(stdout);
  child.pid = pipe(child.pipe) == 0 ? fork() : -1;
  if (child.pid < 0) dut__wrong_call(call, "TESTSIG cannot start a process");
  if (child.pid != 0) return child;
  dut__file.ending = child.pipe[1];
  setrlimit(RLIMIT_CORE, &no_core);
  /* This displaces a sanitizer's handler, which would report the crash that is expected. */
  if (wanted != 0) signal(wanted, dut__on_signal);
  errno = child.saved_errno;
  return child;
}

DUT__LOCAL void dut__add_signal(dut__text *text, int number) {
#define DUT__NAME(signal) number == signal ? #signal :
  dut__add(text, number == 0 ? "no signal" : DUT__NAME(SIGSEGV) DUT__NAME(SIGABRT) DUT__NAME(SIGFPE) DUT__NAME(SIGILL) DUT__NAME(SIGBUS)
    DUT__NAME(SIGTRAP) DUT__NAME(SIGINT) DUT__NAME(SIGTERM) DUT__NAME(SIGKILL) DUT__NAME(SIGPIPE) DUT__NAME(SIGALRM) DUT__NAME(SIGHUP)
    DUT__NAME(SIGUSR1) DUT__NAME(SIGUSR2) "signal %d", number);
}

DUT__LOCAL int dut__judge_child(dut__child child) {
  dut__finding finding;
  int status = 0, raised;
  char how = 0;
  while (waitpid(child.pid, &status, 0) < 0)
    if (errno != EINTR) return dut__wrong_call(child.call, "TESTSIG cannot wait for its process. Does the test ignore or handle SIGCHLD?");
  /* A process that the expression has started may hold the pipe open. */
  fcntl(child.pipe[0], F_SETFL, O_NONBLOCK);
  if (read(child.pipe[0], &how, 1) != 1) how = 0;
  close(child.pipe[0]);
  close(child.pipe[1]);
  errno = child.saved_errno;
  raised = WIFSIGNALED(status) ? WTERMSIG(status) : how == DUT__RAISED ? child.wanted : 0;
  if (raised == child.wanted && (raised != 0 || how == DUT__RETURNED)) return dut__holds(child.call, 1, "");
  dut__find(&finding, raised != 0 ? "it raised a signal that is not expected" : how == DUT__RETURNED ? "it raised no signal" : how == DUT__THREW ? "it threw an exception" : "it exited");
  if (raised == 0 && how == 0) dut__add(&finding.message, " with status %d", WEXITSTATUS(status));
  dut__add_signal(&finding.actual, raised);
  dut__add_signal(&finding.expected, child.wanted);
  return dut__report(child.call, &finding, NULL);
}

/* ---- What depends on the language: a value by its type, and an expression whose result must not be optimised away ---- */

#ifndef __cplusplus

/* Its parameter fits no value, so the compiler refuses the call and names it. */
struct dut__nothing { char unused; };
dut__value dut__TESTEQ_takes_only_numbers_pointers_and_strings(struct dut__nothing);

#define DUT__UNQUALIFIED(T) __typeof__((void)0, *(T *)0)

enum { DUT__POINTER_CLASS = 5 };
/* The conditional promotes bit-fields and small integers. */
#define DUT__VALUE(x) __extension__ _Generic(((void)0, (x)), _Bool: dut__bool, char: dut__char, char *: dut__string, const char *: dut__string, \
  default: _Generic(1 ? (x) : (x), float: dut__float, double: dut__float, long double: dut__float, \
    int: dut__signed, long: dut__signed, long long: dut__signed, \
    unsigned: dut__unsigned, unsigned long: dut__unsigned, unsigned long long: dut__unsigned, \
    default: __builtin_choose_expr(__builtin_classify_type(x) == DUT__POINTER_CLASS, dut__pointer, dut__TESTEQ_takes_only_numbers_pointers_and_strings)))(x)
#define DUT__TEXT(x) __extension__ _Generic(((void)0, (x)), char *: dut__string, const char *: dut__string, \
  unsigned char *: dut__string, const unsigned char *: dut__string, void *: dut__string)(x)
#define DUT__EQUAL(call, wants_equal, actual, expected) dut__equal(call, wants_equal, DUT__VALUE(actual), DUT__VALUE(expected))
/* A complex number has no order, so it does not compile, where it would lose a part. */
#define DUT__REAL(x) ((void)sizeof((x) < 1.0), (x))
/* A function whose call was forgotten is true, and raises no signal. Only a function decays to a pointer to its own type. */
#define DUT__IF_POINTER(x) __builtin_choose_expr(__builtin_classify_type(__builtin_choose_expr(DUT__IS_VOID(x), 0, (x))) == DUT__POINTER_CLASS, (x), 0)
#define DUT__IS_VOID(x) __builtin_types_compatible_p(__typeof__((void)0, (x)), void)
#define DUT__REFUSE_FUNCTION(x) (void)sizeof(struct { \
  int the_function_is_not_called : 1 - 2 * __builtin_types_compatible_p(DUT__UNQUALIFIED(__typeof__(DUT__IF_POINTER(x))), __typeof__(DUT__IF_POINTER(x)) *); })
#define DUT__TRUTH(x) (DUT__REFUSE_FUNCTION(x), !!(x))
#define DUT__STATIC_ASSERT __extension__ _Static_assert
#define DUT__EVALUATE(x) DUT__REFUSE_FUNCTION(x); { \
  volatile __auto_type dut__kept = __builtin_choose_expr(DUT__IS_VOID(x), ((void)(x), 0), ((void)0, (x))); \
  (void)dut__kept; }

#else

#include <exception>
#include <sstream>
#include <string>
#include <type_traits>

template <bool Holds, class Result> using dut__if = typename std::enable_if<Holds, Result>::type;

DUT__LOCAL dut__value dut__text_of(const char *bytes) { return dut__string(bytes); }
/* std::string, std::string_view and the like. */
template <class T> auto dut__text_of(const T &text) -> dut__if<std::is_same<typename T::traits_type, std::char_traits<char>>::value, dut__value> {
  dut__value value = dut__string(text.data() ? text.data() : "");
  value.has_length = 1;
  value.length = text.size();
  return value;
}

DUT__LOCAL dut__value dut__value_of(bool truth) { return dut__bool(truth); }
DUT__LOCAL dut__value dut__value_of(char letter) { return dut__char(letter); }
DUT__LOCAL dut__value dut__value_of(char *bytes) { return dut__string(bytes); }
DUT__LOCAL dut__value dut__value_of(const char *bytes) { return dut__string(bytes); }
DUT__LOCAL dut__value dut__value_of(decltype(nullptr)) { return dut__pointer(nullptr); }
template <class T> dut__value dut__value_of(T *address) { return dut__pointer((const volatile void *)address); }
template <class T> dut__if<std::is_floating_point<T>::value, dut__value> dut__value_of(T real) { return dut__float(real); }
template <class T> dut__if<std::is_integral<T>::value && sizeof(T) <= sizeof(long long), dut__value> dut__value_of(T number) {
  return std::is_signed<T>::value ? dut__signed((long long)number) : dut__unsigned((unsigned long long)number);
}
template <class T> dut__if<std::is_enum<T>::value, dut__value> dut__value_of(T member) { return dut__value_of(+(typename std::underlying_type<T>::type)member); }
/* Whether dut__value_of takes a type. */
template <class T, class Bare = typename std::decay<T>::type> using dut__is_plain = std::integral_constant<bool,
  std::is_floating_point<Bare>::value || (std::is_scalar<Bare>::value && !std::is_member_pointer<Bare>::value && sizeof(Bare) <= sizeof(long long))>;

/* Prints any value. Of the overloads that fit, the one with the highest rank is taken. */
template <int Rank> struct dut__rank : dut__rank<Rank - 1> {};
template <> struct dut__rank<0> {};
template <class T> void dut__print(dut__text *text, const T &value);
template <class T> void dut__print(dut__text *text, const T &, dut__rank<0>) { dut__add(text, "(a value with no operator<<)"); }
template <class T> auto dut__print(dut__text *text, const T &items, dut__rank<1>) -> decltype((void)items.begin()) {
  const char *before = "";
  dut__add(text, "[");
  for (const auto &item : items) {
    dut__add(text, before);
    dut__print(text, item);
    before = ", ";
  }
  dut__add(text, "]");
}
template <class A, class B> void dut__print(dut__text *text, const std::pair<A, B> &pair, dut__rank<1>) {
  dut__print(text, pair.first);
  dut__add(text, ": ");
  dut__print(text, pair.second);
}
template <class T> auto dut__print(dut__text *text, const T &error, dut__rank<2>) -> dut__if<std::is_base_of<std::exception, T>::value, void> { dut__print(text, error.what()); }
template <class T> auto dut__print(dut__text *text, const T &value, dut__rank<3>) -> decltype((void)(std::declval<std::ostream &>() << value)) {
  std::ostringstream stream;
  stream << value;
  dut__add(text, "%s", stream.str().c_str());
}
template <class T> auto dut__print(dut__text *text, const T &value, dut__rank<4>) -> dut__if<dut__is_plain<T>::value, void> { dut__add_value(text, dut__value_of(value), DUT__INTEGER, 0); }
template <class T> auto dut__print(dut__text *text, const T &value, dut__rank<5>) -> dut__if<std::is_class<T>::value, decltype((void)dut__text_of<T>(value))> { dut__add_value(text, dut__text_of(value), DUT__STRING, 0); }
template <class T> void dut__print(dut__text *text, const T &value) { dut__print(text, value, dut__rank<5>()); }

/* A pointer to a base class has another address than one to its object, until both have one type. */
template <class A, class E> auto dut__compare_plain(dut__call call, int wants_equal, A *actual, E *expected, dut__rank<1>)
  -> dut__if<std::is_class<A>::value && std::is_class<E>::value, decltype((void)(true ? actual : expected), 0)> {
  return dut__equal(call, wants_equal, dut__value_of(true ? actual : expected), dut__value_of(false ? actual : expected));
}
template <class A, class E> int dut__compare_plain(dut__call call, int wants_equal, A actual, E expected, dut__rank<0>) {
  return dut__equal(call, wants_equal, dut__value_of(actual), dut__value_of(expected));
}
/* By value, since a static constant of a class may have no address. */
template <class A, class E> dut__if<dut__is_plain<A>::value && dut__is_plain<E>::value, int> dut__compare(dut__call call, int wants_equal, A actual, E expected) {
  return dut__compare_plain(call, wants_equal, actual, expected, dut__rank<1>());
}

/* Says where two sequences differ, since only their start is printed. */
template <class A, class E> void dut__add_place(dut__text *, const A &, const E &, dut__rank<0>) {}
template <class A, class E> auto dut__add_place(dut__text *text, const A &actual, const E &expected, dut__rank<1>) -> decltype((void)(*actual.begin() == *expected.begin())) {
  size_t index = 0;
  auto wanted = expected.begin();
  for (auto got = actual.begin(); got != actual.end() && wanted != expected.end() && *got == *wanted; ++got, ++wanted) index++;
  dut__add(text, " at index %zu", index);
}
template <class A, class E> dut__if<!dut__is_plain<A>::value || !dut__is_plain<E>::value, int> dut__compare(dut__call call, int wants_equal, const A &actual, const E &expected) {
  dut__finding finding;
  if (dut__judge_same(&finding, wants_equal, !!(actual == expected))) return dut__holds(call, 1, "");
  if (wants_equal) dut__add_place(&finding.message, actual, expected, dut__rank<1>());
  dut__print(&finding.actual, actual);
  dut__print(&finding.expected, expected);
  return dut__mismatch(call, &finding, wants_equal);
}

/* A function or a lambda whose call was forgotten is true, and raises no signal. */
template <class T, class = void> struct dut__is_uncalled : std::is_function<T> {};
template <class T> struct dut__is_uncalled<T, dut__if<std::is_class<T>::value && !std::is_default_constructible<T>::value && !std::is_copy_assignable<T>::value, decltype((void)&T::operator())>> : std::true_type {};
template <class T> struct dut__is_uncalled<T, dut__if<std::is_empty<T>::value && std::is_default_constructible<T>::value, decltype((void)&T::operator())>> : std::true_type {};
template <class T> T &&dut__called(T &&value) {
  static_assert(!dut__is_uncalled<typename std::remove_reference<T>::type>::value, "the function is not called");
  return static_cast<T &&>(value);
}

/* For an expression of type void, the built-in comma is taken. */
struct dut__keep {};
template <class T> dut__if<std::is_scalar<T>::value, void> dut__read(const T &value, dut__rank<1>) {
  volatile T kept = value;
  (void)kept;
}
template <class T> void dut__read(const T &, dut__rank<0>) {}
template <class T> void operator,(const T &value, dut__keep) { dut__read(dut__called(value), dut__rank<1>()); }

template <class T> dut__if<!std::is_arithmetic<T>::value, bool> dut__truth(const T &value) { return static_cast<bool>(dut__called(value)); }
template <class T> dut__if<std::is_arithmetic<T>::value, bool> dut__truth(T value) { return static_cast<bool>(value); }

#define DUT__REAL(x) (x)
#define DUT__TRUTH(x) dut__truth((x))
#define DUT__STATIC_ASSERT static_assert
#define DUT__UNQUALIFIED(T) typename std::remove_cv<T>::type
#define DUT__TEXT(x) dut__text_of(x)
#define DUT__EQUAL(call, wants_equal, actual, expected) dut__compare(call, wants_equal, (actual), (expected))

#ifndef __cpp_exceptions
#define DUT__EVALUATE(x) (void)((x), dut__keep());
#else
#define DUT__EVALUATE(x) try { (void)((x), dut__keep()); } catch (...) { dut__end_child(DUT__THREW); }

/* An exception may have no ==. Its message then stands for it, or, if it is empty, its type. */
template <class T> dut__if<std::is_empty<T>::value, bool> dut__is_same(const T &, const T &, ...) { return true; }
template <class T> auto dut__is_same(const T &thrown, const T &expected, dut__rank<0>) -> decltype(!thrown.what()) { return strcmp(thrown.what(), expected.what()) == 0; }
template <class T> auto dut__is_same(const T &thrown, const T &expected, dut__rank<1>) -> decltype(!!(thrown == expected)) { return !!(thrown == expected); }
DUT__LOCAL bool dut__is_same(const char *const &thrown, const char *const &expected, dut__rank<2>) { return thrown && expected ? strcmp(thrown, expected) == 0 : thrown == expected; }

template <class T> dut__if<std::is_scalar<T>::value, void> dut__print_as(dut__text *text, const char *format, const T &value) { dut__add(text, format, value); }
template <class T> dut__if<!std::is_scalar<T>::value, void> dut__print_as(dut__text *text, const char *, const T &value) { dut__print(text, value); }

template <class Subject, class T> int dut__throws(dut__call call, Subject subject, T expected, const char *format) {
  dut__finding finding;
  bool holds = false;
  try {
    subject();
    dut__find(&finding, "it threw nothing");
    dut__add(&finding.actual, "nothing");
  } catch (const T &thrown) {
    holds = dut__is_same(thrown, static_cast<const T &>(expected), dut__rank<2>());
    dut__find(&finding, "it threw another value");
    if (!holds) dut__print_as(&finding.actual, format, thrown);
  } catch (...) {
    dut__find(&finding, "it threw a value of another type");
    try {
      throw;
    } catch (const std::exception &error) {
      dut__print(&finding.actual, error);
    } catch (...) {
      dut__add(&finding.actual, "(a value of another type)");
    }
  }
  if (!holds) dut__print_as(&finding.expected, format, expected);
  return dut__report(call, holds ? NULL : &finding, NULL);
}

#define DUT__THROWS(call, x, value, format) dut__throws(call, [&] { (void)(x); }, (value), format)
/** Holds when the expression throws a value of that type which equals `value`. `format` prints a number or a pointer. */
#define DUT_TESTEXCEPTION(desc, expression, value, format) DUT__THROWS(DUT__HALTS(desc), expression, value, format)
#define DUT_TESTEXCEPTION_WARN(desc, expression, value, format) DUT__THROWS(DUT__WARNS(desc), expression, value, format)
#endif
#endif

/* ---- What the public macros are made of ---- */

#define DUT__HALTS(desc) dut__call_at(__FILE__, __LINE__, 0, DUT__TEXT(desc))
#define DUT__WARNS(desc) dut__call_at(__FILE__, __LINE__, 1, DUT__TEXT(desc))

#define DUT__EPSILON (dut__start(), (double)(DUT_EPSILON))
#define DUT__FLOATS(call, wants_close, actual, expected) dut__floats(call, wants_close, DUT__REAL(actual), DUT__REAL(expected), DUT__EPSILON)

/* Keeps the actual value in `variable`, and the expected one as a `type`. A failure prints both with `format`. */
#define DUT__FORMATTED(call, wants, judge, given, wanted, format, variable, type) __extension__({ \
  dut__call dut__this = call; \
  const char *dut__format = (format); \
  DUT__UNQUALIFIED(__typeof__(variable)) dut__got = (__typeof__(dut__got))(given); \
  DUT__UNQUALIFIED(__typeof__(type)) dut__wanted = (wanted); \
  dut__finding dut__found; \
  (variable) = dut__got; \
  judge(wants) ? dut__holds(dut__this, 1, "") \
    : (dut__add(&dut__found.actual, dut__format, dut__got), \
       dut__add(&dut__found.expected, dut__format, (__typeof__(dut__got))dut__wanted), \
       dut__mismatch(dut__this, &dut__found, wants)); })
#define DUT__BY_OPERATOR(wants) dut__judge_same(&dut__found, wants, (__typeof__(dut__wanted))dut__got == dut__wanted)
#define DUT__BY_EPSILON(wants) dut__judge_floats(dut__this, &dut__found, wants, dut__got, dut__wanted, DUT__EPSILON)

/* The conditional has the type in which == would compare, so the expected value is not cut to fit the variable. */
#define DUT__KEPT(call, wants, judge, actual, expected, format, variable) \
  DUT__FORMATTED(call, wants, judge, actual, expected, format, variable, 1 ? (variable) : (expected))
#define DUT__TYPED(call, wants, judge, actual, expected, type, format) __extension__({ \
  DUT__UNQUALIFIED(__typeof__(type)) dut__variable __attribute__((unused)); \
  DUT__FORMATTED(call, wants, judge, actual, (__typeof__(dut__variable))(expected), format, dut__variable, dut__variable); })

#define DUT__SIGNAL(call, x, number) __extension__({ \
  dut__child dut__forked = dut__fork(call, number); \
  if (dut__forked.pid == 0) { \
    DUT__EVALUATE(x) \
    dut__end_child(DUT__RETURNED); \
  } \
  dut__judge_child(dut__forked); })

/* With one argument, CHECK's own text moves into the place of the description. */
#define DUT__CHECK(call, x, desc, ...) dut__check(call(desc), DUT__TRUTH(x), #x)

/* ---- The forms of Dave's Unit Test. Each returns whether it holds. A failure halts the file; a _WARN form only warns. ---- */

/** Opens main. */
#define DUT_FILE_HEADER int main(void) { setvbuf(stdout, NULL, _IOLBF, BUFSIZ); dut__start(); {
/** Closes main. A file that does not get here fails. */
#define DUT_FILE_FOOTER DUT__VERIFY_NAMES } return dut__finish(__FILE__, __LINE__); }

/** Variables in which a check can keep the actual value. */
static char DUT_CHAR __attribute__((unused));
static int DUT_INT __attribute__((unused));
static float DUT_FLOAT __attribute__((unused));
static double DUT_DOUBLE __attribute__((unused));
static void *DUT_POINTER __attribute__((unused));
static char *DUT_STRING __attribute__((unused));

/** The type as which the _NOCACHE forms compare. */
#ifndef DUT_FLOAT_TYPE
#define DUT_FLOAT_TYPE double
#endif

/** Always holds; never holds. */
#define DUT_PASS(desc) dut__holds(DUT__HALTS(desc), 1, "")
#define DUT_FAIL(desc) dut__holds(DUT__HALTS(desc), 0, "")
#define DUT_PASS_WARN(desc) dut__holds(DUT__WARNS(desc), 1, "")
#define DUT_FAIL_WARN(desc) dut__holds(DUT__WARNS(desc), 0, "")

/** Reports a check that is not made. */
#define DUT_SKIP(desc, reason) dut__skip(DUT__HALTS(desc), DUT__TEXT(reason))

/** DUT_CHECK(expression) or DUT_CHECK(expression, desc) holds when the expression is true. */
#define DUT_CHECK(...) DUT__CHECK(DUT__HALTS, __VA_ARGS__, #__VA_ARGS__, 0)
#define DUT_CHECK_WARN(...) DUT__CHECK(DUT__WARNS, __VA_ARGS__, #__VA_ARGS__, 0)

/** Puts the actual value in `variable`, and compares that by ==. `format` is for printf. */
#define DUT_TESTEQ(desc, actual, expected, format, variable) DUT__KEPT(DUT__HALTS(desc), 1, DUT__BY_OPERATOR, actual, expected, format, variable)
#define DUT_TESTNE(desc, actual, expected, format, variable) DUT__KEPT(DUT__HALTS(desc), 0, DUT__BY_OPERATOR, actual, expected, format, variable)
#define DUT_TESTEQ_WARN(desc, actual, expected, format, variable) DUT__KEPT(DUT__WARNS(desc), 1, DUT__BY_OPERATOR, actual, expected, format, variable)
#define DUT_TESTNE_WARN(desc, actual, expected, format, variable) DUT__KEPT(DUT__WARNS(desc), 0, DUT__BY_OPERATOR, actual, expected, format, variable)

/** The same, but within DUT_EPSILON. */
#define DUT_TESTEQF(desc, actual, expected, format, variable) DUT__KEPT(DUT__HALTS(desc), 1, DUT__BY_EPSILON, actual, expected, format, variable)
#define DUT_TESTNEF(desc, actual, expected, format, variable) DUT__KEPT(DUT__HALTS(desc), 0, DUT__BY_EPSILON, actual, expected, format, variable)
#define DUT_TESTEQF_WARN(desc, actual, expected, format, variable) DUT__KEPT(DUT__WARNS(desc), 1, DUT__BY_EPSILON, actual, expected, format, variable)
#define DUT_TESTNEF_WARN(desc, actual, expected, format, variable) DUT__KEPT(DUT__WARNS(desc), 0, DUT__BY_EPSILON, actual, expected, format, variable)

/** Converts both values to `type`, and compares them by ==. */
#define DUT_TESTEQ_TYPE(desc, actual, expected, type, format) DUT__TYPED(DUT__HALTS(desc), 1, DUT__BY_OPERATOR, actual, expected, type, format)
#define DUT_TESTNE_TYPE(desc, actual, expected, type, format) DUT__TYPED(DUT__HALTS(desc), 0, DUT__BY_OPERATOR, actual, expected, type, format)
#define DUT_TESTEQ_TYPE_WARN(desc, actual, expected, type, format) DUT__TYPED(DUT__WARNS(desc), 1, DUT__BY_OPERATOR, actual, expected, type, format)
#define DUT_TESTNE_TYPE_WARN(desc, actual, expected, type, format) DUT__TYPED(DUT__WARNS(desc), 0, DUT__BY_OPERATOR, actual, expected, type, format)

/** Converts both values to DUT_FLOAT_TYPE, and compares them within DUT_EPSILON. */
#define DUT_TESTEQF_NOCACHE(desc, actual, expected, format) DUT__TYPED(DUT__HALTS(desc), 1, DUT__BY_EPSILON, actual, expected, DUT_FLOAT_TYPE, format)
#define DUT_TESTNEF_NOCACHE(desc, actual, expected, format) DUT__TYPED(DUT__HALTS(desc), 0, DUT__BY_EPSILON, actual, expected, DUT_FLOAT_TYPE, format)
#define DUT_TESTEQF_NOCACHE_WARN(desc, actual, expected, format) DUT__TYPED(DUT__WARNS(desc), 1, DUT__BY_EPSILON, actual, expected, DUT_FLOAT_TYPE, format)
#define DUT_TESTNEF_NOCACHE_WARN(desc, actual, expected, format) DUT__TYPED(DUT__WARNS(desc), 0, DUT__BY_EPSILON, actual, expected, DUT_FLOAT_TYPE, format)

/** Holds when both values are strings and are equal; and differ. NULL is no string. */
#define DUT_TESTEQS(desc, actual, expected) dut__strings(DUT__HALTS(desc), 1, DUT__TEXT(actual), DUT__TEXT(expected))
#define DUT_TESTNES(desc, actual, expected) dut__strings(DUT__HALTS(desc), 0, DUT__TEXT(actual), DUT__TEXT(expected))
#define DUT_TESTEQS_WARN(desc, actual, expected) dut__strings(DUT__WARNS(desc), 1, DUT__TEXT(actual), DUT__TEXT(expected))
#define DUT_TESTNES_WARN(desc, actual, expected) dut__strings(DUT__WARNS(desc), 0, DUT__TEXT(actual), DUT__TEXT(expected))

/** Holds when the expression raises that signal; with 0, none. It runs in a forked process, where its side effects stay. */
#define DUT_TESTSIG(desc, expression, signal) DUT__SIGNAL(DUT__HALTS(desc), expression, signal)
#define DUT_TESTSIG_WARN(desc, expression, signal) DUT__SIGNAL(DUT__WARNS(desc), expression, signal)

/* ---- The short forms of TypeScript. Define DUT_NO_SHORT_NAMES if your code needs these names. ---- */

#ifdef DUT_NO_SHORT_NAMES
#define DUT__VERIFY_NAMES
#else
/* A project's own CHECK may check nothing, so it must not stand in for dut's. One from before the include is
 * replaced. One from after it is refused at the footer, by the length of what it expands to. */
#define DUT__QUOTE(...) #__VA_ARGS__
#define DUT__LENGTH(...) sizeof DUT__QUOTE(__VA_ARGS__)
#define DUT__IS_OURS(name, bare) (DUT__LENGTH(name) != sizeof bare || DUT__LENGTH(name(0)) == DUT__LENGTH(DUT_##name(0)))
#define DUT__VERIFY_NAMES { DUT__STATIC_ASSERT(DUT__IS_OURS(CHECK, "CHECK") && DUT__IS_OURS(FAIL, "FAIL"), \
  "CHECK or FAIL was defined again after dut.h. Include dut.h last, or define DUT_NO_SHORT_NAMES"); }
#undef CHECK
#undef PASS
#undef FAIL
#undef SKIP

/** Always holds; never holds; is skipped for a reason. */
#define PASS(desc) DUT_PASS(desc)
#define FAIL(desc) DUT_FAIL(desc)
#define PASS_WARN(desc) DUT_PASS_WARN(desc)
#define FAIL_WARN(desc) DUT_FAIL_WARN(desc)
#define SKIP(desc, reason) DUT_SKIP(desc, reason)

/** CHECK(expression) or CHECK(expression, desc) holds when the expression is true. */
#define CHECK(...) DUT__CHECK(DUT__HALTS, __VA_ARGS__, #__VA_ARGS__, 0)
#define CHECK_WARN(...) DUT__CHECK(DUT__WARNS, __VA_ARGS__, #__VA_ARGS__, 0)

/** Holds when the values are equal; differ. Numbers compare by value, char * by text, and other pointers by address. */
#define TESTEQ(desc, actual, expected) DUT__EQUAL(DUT__HALTS(desc), 1, actual, expected)
#define TESTNE(desc, actual, expected) DUT__EQUAL(DUT__HALTS(desc), 0, actual, expected)
#define TESTEQ_WARN(desc, actual, expected) DUT__EQUAL(DUT__WARNS(desc), 1, actual, expected)
#define TESTNE_WARN(desc, actual, expected) DUT__EQUAL(DUT__WARNS(desc), 0, actual, expected)

/** Holds when the numbers are within DUT_EPSILON; are not. */
#define TESTEQF(desc, actual, expected) DUT__FLOATS(DUT__HALTS(desc), 1, actual, expected)
#define TESTNEF(desc, actual, expected) DUT__FLOATS(DUT__HALTS(desc), 0, actual, expected)
#define TESTEQF_WARN(desc, actual, expected) DUT__FLOATS(DUT__WARNS(desc), 1, actual, expected)
#define TESTNEF_WARN(desc, actual, expected) DUT__FLOATS(DUT__WARNS(desc), 0, actual, expected)

/** The same as their DUT_ forms. */
#define TESTEQS(desc, actual, expected) DUT_TESTEQS(desc, actual, expected)
#define TESTNES(desc, actual, expected) DUT_TESTNES(desc, actual, expected)
#define TESTEQS_WARN(desc, actual, expected) DUT_TESTEQS_WARN(desc, actual, expected)
#define TESTNES_WARN(desc, actual, expected) DUT_TESTNES_WARN(desc, actual, expected)
#define TESTSIG(desc, expression, signal) DUT_TESTSIG(desc, expression, signal)
#define TESTSIG_WARN(desc, expression, signal) DUT_TESTSIG_WARN(desc, expression, signal)
#endif
#endif
