// Uses of each macro of dut.h. A row is C text and, if its check is to fail, what the failure shows.

/** What all rows can use. `once` ends the program if a row evaluates one of its arguments twice. */
export const PRELUDE = `
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
static int seen[8];
static volatile int zero;
static void mark(int id) { if (seen[id]++) _exit(9); }
#define once(id, x) (mark(id), x)
static void crash(void) { volatile uintptr_t address = 8; *(volatile int *)address = 1; }
static int recurse(int n) { volatile char frame[999]; frame[0] = (char)n; return zero == 7 ? 0 : recurse(n + 1) + frame[0]; }
static char abc[] = "abc";
static struct { unsigned three : 3; } bits = {5};
enum colour { RED, GREEN };
`;

export const CXX_PRELUDE = `
#include <algorithm>
#include <map>
#include <memory>
#include <stdexcept>
#include <vector>
template <class T> void fling(T value) { throw value; }
struct Tag {};
struct Left { int n; static const int SIZE = 3; };
struct Right { int n; };
static struct Both : Left, Right {} both;
enum class Suit : unsigned char { Hearts, Spades };
struct Opaque { int n; bool operator==(const Opaque &other) const { return n == other.n; } };
struct Point { int n; bool operator==(const Point &other) const { return n == other.n; } };
static std::ostream &operator<<(std::ostream &out, const Point &point) { return out << "P" << point.n; }
`;

const D = 'once(0, "d")';

/** The forms of Dave's Unit Test. */
export const DUT_ROWS = [
  [`DUT_PASS(${D})`],
  [`DUT_FAIL(${D})`, {}],
  [`DUT_CHECK(once(1, bits.three))`],
  [`DUT_CHECK(zero, ${D})`, { name: "d" }],
  [`DUT_TESTEQ(${D}, once(1, 5), once(2, 5), once(3, "%d"), DUT_INT) && (DUT_INT == 5 || (_exit(8), 0))`],
  [
    `DUT_TESTEQ(${D}, once(1, 254), once(2, 255), once(3, "%#x"), DUT_INT)`,
    { actual: "0xfe", expected: "0xff" },
  ],
  [`DUT_TESTEQ("d", 'a', 'b', "%c", DUT_CHAR)`, { actual: "a", expected: "b" }],
  [`DUT_TESTEQ("d", 44, 300, "%d", DUT_CHAR)`, { actual: "44" }],
  [`DUT_TESTEQ("d", NULL, NULL, "%p", DUT_POINTER)`],
  [`DUT_TESTEQ("d", abc, abc, "%s", DUT_STRING)`],
  [`DUT_TESTEQ("d", -1, 0xffffffff, "%x", DUT_INT)`],
  [`DUT_TESTNE(${D}, once(1, abc), NULL, "%p", DUT_POINTER)`],
  [`DUT_TESTNE(${D}, once(1, 5), once(2, 5), "%d", DUT_INT)`, { actual: "5", expected: "not 5" }],
  [
    `DUT_TESTEQF(${D}, once(1, 1.0 / 3), once(2, 0.333333), "%f", DUT_FLOAT) && (DUT_FLOAT > 0.3f || (_exit(8), 0))`,
  ],
  [`DUT_TESTEQF(${D}, once(1, 5), once(2, -1), "%.1f", DUT_DOUBLE)`, { actual: "5.0", expected: "-1.0" }],
  [`DUT_TESTNEF(${D}, once(1, NAN), once(2, 5), "%f", DUT_DOUBLE)`],
  [`DUT_TESTNEF("d", 1, 1.000001, "%.0f", DUT_DOUBLE)`, { actual: "1", expected: "not 1" }],
  [`DUT_TESTEQ_TYPE(${D}, once(1, 7), once(2, 7), unsigned long, once(3, "%lu"))`],
  [`DUT_TESTEQ_TYPE("d", 1LL << 40, 0, const long long, "%lld")`, { actual: "1099511627776", expected: "0" }],
  [`DUT_TESTNE_TYPE(${D}, once(1, abc), NULL, char *, "%p")`],
  [`DUT_TESTNE_TYPE("d", 3, 3, short, "%d")`, { actual: "3", expected: "not 3" }],
  [`DUT_TESTEQF_NOCACHE(${D}, once(1, 0.1 + 0.2), once(2, 0.3), once(3, "%f"))`],
  [`DUT_TESTEQF_NOCACHE("d", 1, 2, "%.1f")`, { actual: "1.0", expected: "2.0" }],
  [`DUT_TESTNEF_NOCACHE(${D}, once(1, 0.1), once(2, 0.2), "%f")`],
  [`DUT_TESTNEF_NOCACHE("d", 2, 2, "%g")`, { actual: "2", expected: "not 2" }],
  [`DUT_TESTEQS(${D}, once(1, abc), once(2, "abc"))`],
  [
    `DUT_TESTEQS("d", abc, "ab")`,
    { actual: '"abc"', expected: '"ab"', message: "the strings differ at index 2" },
  ],
  [`DUT_TESTEQS("d", "'\\"\\n\\xff\\xc3\\xa9", "")`, { actual: '"\'\\"\\n\\xffé"' }],
  [`DUT_TESTEQS("d", (char *)NULL, (char *)NULL)`, { message: "NULL is not a string" }],
  [`DUT_TESTNES(${D}, once(1, abc), once(2, "abd"))`],
  [`DUT_TESTNES("d", abc, "abc")`, { expected: 'not "abc"' }],
  [`DUT_TESTNES("d", abc, (char *)NULL)`, { message: "NULL is not a string" }],
  [`DUT_TESTSIG(${D}, once(1, crash()), once(2, SIGSEGV))`],
  [`DUT_TESTSIG("d", abort(), SIGABRT)`],
  [`DUT_TESTSIG("d", raise(SIGKILL), SIGKILL)`],
  [`DUT_TESTSIG("d", raise(SIGCHLD), SIGCHLD)`],
  [`DUT_TESTSIG("d", *(int *)(uintptr_t)(zero + 8), SIGSEGV)`],
  [`DUT_TESTSIG("d", recurse(0), SIGSEGV)`],
  [`DUT_TESTSIG("d", zero + 1, 0)`],
  [`DUT_TESTSIG("d", zero + 1, SIGSEGV)`, { actual: "no signal", expected: "SIGSEGV" }],
  [`DUT_TESTSIG("d", raise(SIGTERM), SIGABRT)`, { actual: "SIGTERM", expected: "SIGABRT" }],
  [`DUT_TESTSIG("d", raise(SIGTERM), 0)`, { actual: "SIGTERM", expected: "no signal" }],
  [`DUT_TESTSIG("d", _exit(0), 0)`, { message: "it exited with status 0" }],
  [`DUT_TESTSIG("d", _exit(134), SIGABRT)`, { message: "it exited with status 134" }],
];

/** The short forms. A failure that `isWrongCall` is one from the _WARN form too. */
export const SHORT_ROWS = [
  [`PASS(${D})`],
  [`PASS("a # SKIP \\\\ b\\nnot ok {")`],
  [`FAIL("a # TODO b")`, {}],
  [`CHECK(once(1, 1 < 2))`],
  [`CHECK(abc + zero, ${D})`],
  [`CHECK(0.5 + zero)`],
  [`CHECK(zero > 1)`, { name: "zero > 1" }],
  [`CHECK("d", abc)`, { isWrongCall: true }],
  [`TESTEQ(${D}, once(1, 2 + 3), once(2, 5))`],
  [`TESTEQ("d", sizeof abc, 4)`],
  [`TESTEQ("d", bits.three, 5)`],
  [`TESTEQ("d", GREEN, 1.0)`],
  [`TESTEQ("d", NAN, NAN)`],
  [`TESTEQ("d", -0.0, 0)`],
  [`TESTEQ("d", abc, "abc")`],
  [`TESTEQ("d", strchr(abc, 'x'), NULL)`],
  [`TESTEQ("d", &seen[0], seen)`],
  [`TESTEQ("d", &crash, crash)`],
  [`TESTEQ("d", -1, UINT_MAX)`, { actual: "-1", expected: "4294967295" }],
  [`TESTEQ("d", ULLONG_MAX, -1LL)`, { actual: "18446744073709551615", expected: "-1" }],
  [`TESTEQ("d", LLONG_MIN, 1ULL << 63)`, { actual: "-9223372036854775808" }],
  [`TESTEQ("d", 0.1 + 0.2, 0.3)`, { actual: "0.30000000000000004", expected: "0.3" }],
  [`TESTEQ("d", INFINITY, NAN)`, { actual: "inf" }],
  [`TESTEQ("d", abc[0], 'b')`, { actual: "'a'", expected: "'b'" }],
  [`TESTEQ("d", (bool)zero, true)`, { actual: "false", expected: "true" }],
  [`TESTEQ("d", abc, "abd")`, { actual: '"abc"', expected: '"abd"' }],
  [`TESTEQ("d", abc, NULL)`, { actual: '"abc"' }],
  [`TESTEQ("d", &seen[0], &seen[1])`, { message: "the addresses differ" }],
  [`TESTEQ("d", abc, 5)`, { isWrongCall: true }],
  [`TESTNE(${D}, once(1, -1), once(2, (size_t)-1))`],
  [`TESTNE("d", abc, "abc")`, { message: "the strings are equal" }],
  [`TESTNE("d", (unsigned char *)abc, "abc")`, { isWrongCall: true }],
  [`TESTEQF(${D}, once(1, 1e-9), once(2, 0))`],
  [`TESTEQF("d", LDBL_MAX, LDBL_MAX / 2)`, {}],
  [`TESTEQF("d", LDBL_MIN, LDBL_MIN * 2)`, {}],
  [`TESTEQF("d", 1.0001, 1)`, { actual: "1.0001", message: "the values are not within epsilon 1e-05" }],
  [`TESTNEF(${D}, once(1, NAN), once(2, NAN))`],
  [`TESTNEF("d", INFINITY, INFINITY)`, { expected: "not inf" }],
  [`TESTEQS(${D}, once(1, abc), "abc")`],
  [`TESTEQS("d", abc, "")`, { expected: '""' }],
  [`TESTNES(${D}, once(1, abc), "")`],
  [`TESTNES("d", "", "")`, { expected: 'not ""' }],
  [`TESTSIG(${D}, abort(), SIGABRT)`],
  [`TESTSIG("d", (void)0, SIGABRT)`, { message: "it raised no signal" }],
  [`(errno = EDOM, TESTSIG("d", abort(), SIGABRT)) && (errno == EDOM || (_exit(8), 0))`],
];

export const CXX_ROWS = [
  [`DUT_TESTEXCEPTION(${D}, fling(once(1, 42)), once(2, 42), once(3, "%d"))`],
  [`DUT_TESTEXCEPTION("d", fling<const char *>(abc), "abc", "%s")`],
  [`DUT_TESTEXCEPTION("d", fling(std::string("a")), std::string("a"), "%s")`],
  [`DUT_TESTEXCEPTION("d", fling(std::range_error("a")), std::runtime_error("a"), "")`],
  [`DUT_TESTEXCEPTION("d", fling(41), 42, "%03d")`, { actual: "041", expected: "042" }],
  [`DUT_TESTEXCEPTION("d", fling(42.0), 42, "%d")`, { message: "it threw a value of another type" }],
  [`DUT_TESTEXCEPTION("d", fling(std::logic_error("a")), std::runtime_error("a"), "")`, { actual: '"a"' }],
  [`DUT_TESTEXCEPTION("d", fling(std::logic_error("a")), std::logic_error("b"), "")`, { expected: '"b"' }],
  [`DUT_TESTEXCEPTION("d", zero + 1, 42, "%d")`, { message: "it threw nothing" }],
  [`DUT_TESTEXCEPTION("d", fling(Tag()), Tag(), "")`],
  [`TESTEQ("d", Left::SIZE, 3)`],
  [`TESTEQ("d", static_cast<Right *>(&both), &both)`],
  [`TESTNE("d", static_cast<Right *>(&both), &both)`, { message: "the addresses are equal" }],
  [`CHECK(std::all_of(abc, abc + 3, [](char c) { return c > 0; }))`],
  [
    `TESTEQ("d", (std::map<int, int>{{1, 2}, {3, 4}}), (std::map<int, int>{{1, 2}}))`,
    { actual: "[1: 2, 3: 4]", message: "the values differ at index 1" },
  ],
  [`TESTSIG("d", fling(1), SIGABRT)`, { message: "it threw an exception" }],
  [`TESTEQ(std::string("d"), std::string("abc"), abc)`],
  [`TESTEQ("d", std::unique_ptr<int>(), nullptr)`],
  [`CHECK(std::unique_ptr<int>(new int))`],
  [`TESTEQS("d", std::string("a\\0b", 3), "a")`, { actual: '"a\\x00b"' }],
  [`TESTEQ("d", Suit::Spades, Suit::Hearts)`, { actual: "1", expected: "0" }],
  [`TESTEQ("d", std::vector<std::string>(2, "a"), std::vector<std::string>())`, { actual: '["a", "a"]' }],
  [`TESTEQ("d", Point{1}, Point{2})`, { actual: "P1", expected: "P2" }],
  [`TESTNE("d", Opaque{1}, Opaque{1})`, { actual: "(a value with no operator<<)" }],
];
