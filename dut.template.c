// A test file. Its name starts with a number (tests/00010_name.c), which sets its place in the run.
// dut compiles it, and links it with the objects and libraries among DUT_OBJS.
#include "dut.h"

// Include what you test here: #include "calc.h"

// The header opens main. The file fails unless it reaches its footer.
DUT_FILE_HEADER
  const char *word = "dut";

  // Each check takes a description, the value you got, and the value you expect.
  TESTEQ("adds", 2 + 3, 5);
  TESTEQ("compares signed with unsigned", strlen(word), 3);
  TESTEQF("compares floats within an epsilon", 0.1 + 0.2, 0.3);
  TESTEQS("compares strings", word + 1, "ut");
  CHECK(word[0] == 'd');

  // A failed check halts the run. Its _WARN twin reports it and goes on.
  TESTNE_WARN("has the letter", strchr(word, 'u'), NULL);

  // Expect a signal, such as SIGSEGV; 0 means "raises none". The file goes on afterwards.
  TESTSIG("aborts", abort(), SIGABRT);
DUT_FILE_FOOTER
