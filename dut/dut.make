# dut: include this file, then run "make dut_test" or "make dut_help".
# It needs GNU Make 3.81. Names that begin with DUT__ are its own.

# A second include does nothing. The origin is tested, since the environment may have a variable of any name.
ifneq ($(origin DUT__INCLUDED),override)
override DUT__INCLUDED := 1

# Make splits a path at spaces; DUT_DIR then says where this file is.
DUT__FILE := $(wildcard $(lastword $(MAKEFILE_LIST)))
DUT__HOME := $(if $(DUT__FILE),$(patsubst %/,%,$(dir $(DUT__FILE))),$(subst \ , ,$(value DUT_DIR)))
DUT_DIR ?= $(DUT__HOME)

# The first target below must not become the default goal.
DUT__GOAL := $(value .DEFAULT_GOAL)

# Runners run tests. Builders need DUT_OBJS to be built first.
DUT__RUNNERS := dut_test dut_changed dut_failed dut_coverage dut_bench dut_fuzz
DUT__BUILDERS := $(DUT__RUNNERS) dut_types dut_build
DUT__TARGETS := $(DUT__BUILDERS) dut_watch dut_merge dut_info dut_new dut_list dut_clean dut_help dut__forget

# Named here because .VARIABLES leaves out target-specific variables.
DUT__SETTINGS := DUT_TESTS DUT_BY_STATUS DUT_IN_FOLDER DUT_IGNORE_CONFIG \
  DUT_TESTS_DIR DUT_BUILD_DIR DUT_OBJS DUT_SRC_SUF DUT_OBJ_SUF DUT_CC_FLAGS \
  DUT_LD_FLAGS DUT_LD_LIBS DUT_GLOBALS DUT_NODE DUT_EPSILON DUT_ONLY DUT_REPORT DUT_STRICT DUT_TIMEOUT DUT_NAME \
  DUT_ISOLATE DUT_LOADER DUT_EXPLAIN DUT_ORDER DUT_SEED DUT_REPEAT DUT_SHARD DUT_SHARD_DIR DUT_JUNIT \
  DUT_COVERAGE_MIN DUT_COVERAGE_SRC DUT_WRAP DUT_WRAP_OBJS DUT_INSPECT DUT_SETUP DUT_CASE DUT_SLOW DUT_UPDATE \
  DUT_FUZZ_TIME DUT_FUZZ_TIMEOUT DUT_VERBOSE DUT_RETRY DUT_RUNNER DUT_RUNNER_FLAGS \
  DUT_SHARD_TIMES DUT_PACKAGES DUT_TAGS DUT_HTML

# For the same reason, DUT_RUN.SUFFIX is asked for by the suffixes that tests may have.
DUT__PLACES = $(foreach DUT__NAME,DUT_TESTS DUT_BY_STATUS DUT_TESTS_DIR,$(call DUT__VALUE,$(DUT__NAME))) tests dut_tests
DUT__SUFFIXES = $(sort $(suffix $(DUT__PLACES) $(wildcard $(addsuffix /[0-9]*,$(DUT__PLACES) $(addsuffix /[0-9]*,$(DUT__PLACES))))))
DUT__COMMANDS = $(foreach DUT__NAME,$(addprefix DUT_RUN,$(DUT__SUFFIXES)),$(if $(filter undefined,$(origin $(DUT__NAME))),,$(DUT__NAME)))

# C tests are built with make's own variables. Expanding one may start a process, so that is done only where there
# may be such a test: it is seen, or it could be where $(wildcard) does not look.
DUT__C_NAMES := CC CXX CPPFLAGS CFLAGS CXXFLAGS LDFLAGS LDLIBS
DUT__UNSEEN = $(findstring **,$1)$(findstring {,$1)$(filter %* %? %],$1)$(wildcard $(addsuffix /[0-9]*/[0-9]*/[0-9]*,$1))
DUT__MAY_HAVE_C = $(if $(filter .c .cc .cpp .cxx .c++ .C,$(DUT__SUFFIXES) $(suffix $(DUT__OBJS)))$(call DUT__UNSEEN,$(DUT__PLACES)),1)
DUT__C_WANTED = $(if $(filter dut_coverage,$@),GCOV) $(if $(filter $(DUT__BUILDERS) dut_info,$@),$(if $(DUT__MAY_HAVE_C),$(DUT__C_NAMES)))

# A variable's value, without a warning if it has none. The environment's is plain text.
DUT__VALUE = $(if $(filter undefined,$(origin $1)),,$(if $(filter environment,$(origin $1)),$(value $1),$($1)))

# Make cannot update a MAKEFLAGS that is overridden; MFLAGS then has its options.
DUT__FLAGS = $(if $(filter command override,$(firstword $(origin MAKEFLAGS))),MFLAGS,MAKEFLAGS)

# Those of the one-letter options $1 that make has. 3.81 spreads them over several words.
DUT__LETTERS = $(filter-out --% -$$% -I% -O% -j% -l%,$(filter -%,$(if $(filter MFLAGS,$(DUT__FLAGS)),,-)$(value $(DUT__FLAGS))))
DUT__HAS = $(strip $(foreach DUT__LETTER,$1,$(findstring $(DUT__LETTER),$(DUT__LETTERS))))

# Make shares its job slots only with a line that begins with +. But it runs that line under -n, -q and
# -t too, and -O does not hold back its output.
DUT__SYNCED = $(and $(filter-out dut_watch,$@),$(filter -Otarget -Oline,$(value $(DUT__FLAGS))))
DUT__SLOTS = $(if $(call DUT__HAS,n q t)$(DUT__SYNCED),,+)

# Settings travel in the environment, so no shell ever parses one.
DUT__PACK = $(foreach DUT__NAME,$1,<dut:$(DUT__NAME):$(origin $(DUT__NAME))>$(call DUT__VALUE,$(DUT__NAME)))
# As in a recipe, make expands those for C even if they come from the environment.
DUT__PACK_C = $(foreach DUT__NAME,$(DUT__C_WANTED),$(if $(filter undefined,$(origin $(DUT__NAME))),, <dut:$(DUT__NAME):file>$($(DUT__NAME))))
# Besides the settings, the driver needs what it takes to print a command that runs make again, and to find
# a misspelt DUT_ variable. -*-command-variables-*- is where make keeps those of its command line.
DUT__NAMES = $(sort $(DUT__SETTINGS) $(DUT__COMMANDS) $(filter-out DUT__%,$(filter DUT_%,$(.VARIABLES)))) DUT__SLOTS DUT__ASKED.$@ \
  DUT__FOUND DUT__GUESSED DUT__MAY_HAVE_C MAKE MAKE_COMMAND MAKELEVEL $(DUT__FLAGS) MAKEFILES MAKEFILE_LIST PWD -*-command-variables-*-
# Make leaves a space before a comment. It is stripped from one word, but a path may have spaces of its own.
DUT__ONE_NODE = $(if $(filter 1,$(words $(call DUT__VALUE,DUT_NODE))),$(strip $(call DUT__VALUE,DUT_NODE)))

# Evaluated when the recipe starts, so that no prerequisite inherits any of it. dut__alone is no
# target's prerequisite, so it sees the global values.
define DUT__EXPORTS
dut__alone: DUT__UNUSED := $$(eval DUT__GLOBAL.values := $$$$(call DUT__PACK,$$$$(DUT__SETTINGS)))
$@: export DUT__GLOBALS := $$(DUT__GLOBAL.values)
$@: export DUT__VARIABLES := $$(call DUT__PACK,$$(DUT__NAMES))$$(DUT__PACK_C)
$@: export DUT__LAUNCH := $$(DUT__HOME)/launch.cjs
$@: export DUT__NODE := $$(or $$(DUT__ONE_NODE),$$(call DUT__VALUE,DUT_NODE),node)
endef

# The makefile's SHELL may set up the PATH, so it stays if it runs sh's language and passes on a status.
DUT__IS_SH = $(and $(filter dut42,$(shell echo dut$$((6*7)); exit 3)),$(filter 3,$(or $(call DUT__VALUE,.SHELLSTATUS),3)))
DUT__USE_SH = $(if $(DUT__IS_SH),,$(eval $@: override SHELL := /bin/sh)$(eval $@: override .SHELLFLAGS := -c))
# Under -i make ignores the status of the recipe, but never an error of its own.
DUT__HEED_ERRORS = $(if $(and $(call DUT__HAS,i),$(filter $@,$(DUT__BUILDERS) dut_watch dut_merge)), \
  $(error dut: under -i or .IGNORE, a failed build or test would pass. Use -k, or give .IGNORE a list of targets))

# With exec, make's signals reach the driver, and the driver finds make's arguments in its parent.
# The tests inherit the limit, so none that crashes leaves a core file.
DUT__RUN = command -v "$$DUT__NODE" >/dev/null || { echo "dut: cannot find Node ($$DUT__NODE). Install Node 20.12 or later, or set DUT_NODE." >&2; exit 2; }; \
  test -f "$$DUT__LAUNCH" || { echo "dut: make cannot take this path to dut.make. Set DUT_DIR to its folder, with a backslash before each space." >&2; exit 2; }; \
  ulimit -c 0; exec "$$DUT__NODE" "$$DUT__LAUNCH" $(@:dut_%=%) --from-make

# One recipe serves every target: the driver takes its command from the target's name.
# After a semicolon, a recipe needs no .RECIPEPREFIX.
.PHONY: $(DUT__TARGETS) dut__begin dut__end
$(DUT__TARGETS): ; @$(DUT__HEED_ERRORS)$(DUT__USE_SH)$(eval $(DUT__EXPORTS))$(DUT__SLOTS)$(DUT__RUN)

# To a phony target, an order-only prerequisite is like any other.
DUT__OBJS = $(subst |, ,$(call DUT__VALUE,DUT_OBJS))
# The prerequisites of the target $1. Between the two marks, $+ tells where make found DUT_OBJS.
DUT__ASK = $(eval DUT__ASKED.$1 := $$(DUT__OBJS))$(if $(strip $(DUT__ASKED.$1)), \
  $(if $(filter $1,$(DUT__RUNNERS)),$(DUT__FORGET)) dut__begin $(DUT__ASKED.$1) dut__end)
DUT__FOUND = $+
# A target that builds nothing cannot ask make.
DUT__GUESSED = $(foreach DUT__OBJ,$(DUT__OBJS),$(or $(wildcard $(DUT__OBJ)), \
  $(firstword $(wildcard $(addsuffix /$(DUT__OBJ),$(subst :, ,$(call DUT__VALUE,VPATH))))),$(DUT__OBJ)))
# If the build fails, the result files of an earlier run must not stay. .WAIT came with --shuffle, in 4.4.
DUT__FORGET = $(if $(strip $(call DUT__VALUE,DUT_JUNIT)$(call DUT__VALUE,DUT_HTML)$(call DUT__VALUE,DUT_SHARD)), \
  dut__forget $(if $(filter notintermediate,$(.FEATURES)),.WAIT))
# To list cases, dut runs the top level of each file.
DUT__NEEDS = $(if $(filter-out dut_list,$1)$(strip $(call DUT__VALUE,DUT_CASE)),$(call DUT__ASK,$1))

# DUT_OBJS may be set after the include, or for one target, and only second expansion sees both.
define DUT__RULES
DUT__GOAL.late := $$(.DEFAULT_GOAL)
.SECONDEXPANSION:
$(DUT__BUILDERS) dut_list: $$$$(call DUT__NEEDS,$$$$@)
.DEFAULT_GOAL := $$(DUT__GOAL.late)
endef

# Second expansion applies to all later rules too, so these come last: make expands GNUMAKEFLAGS once it has
# read all makefiles, and then empties it. .EXTRA_PREREQS steps in if a makefile overwrites that variable.
ifneq ($(filter extra-prereqs,$(.FEATURES)),)
$(eval $(filter override,$(subst command,override,$(origin GNUMAKEFLAGS))) GNUMAKEFLAGS = $(value GNUMAKEFLAGS) $$(eval $$(DUT__RULES)))
unexport GNUMAKEFLAGS
$(foreach DUT__NAME,$(DUT__BUILDERS) dut_list,$(eval $(DUT__NAME): private .EXTRA_PREREQS = \
  $$(if $$(filter undefined,$$(origin DUT__GOAL.late)),$$(call DUT__NEEDS,$(DUT__NAME)))))
else
$(eval $(DUT__RULES))
endif

# Keeps a match-anything rule from trying to remake this file. Make leaves those out for a file that a narrower
# pattern matches. And a pattern, unlike a recipe for the file, leaves the makefile free to give it one.
ifeq ($(findstring %,$(DUT__FILE))$(findstring :,$(DUT__FILE)),)
$(DUT__FILE:.make=.mak%): ;
endif

# A bare "export" would expand these for every recipe, and hand them to sub-makes.
unexport $(foreach DUT__NAME,$(filter DUT__%,$(.VARIABLES)),$(if $(filter file override,$(origin $(DUT__NAME))),$(DUT__NAME)))

# If the makefile had no target before the include, its next one becomes the default goal.
ifeq ($(DUT__GOAL),)
.DEFAULT_GOAL :=
endif
endif
