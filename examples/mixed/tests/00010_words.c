#include "dut.h"
#include "words.h"

DUT_FILE_HEADER
    TESTEQ("an empty text has no words", count_words(""), 0);
    TESTEQ("spaces in a row count once", count_words(" a  b "), 2);
DUT_FILE_FOOTER
