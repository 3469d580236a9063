"""The limits that turn runaway MATLAB into a quick refusal. docs/matlab.md lists them."""

MB = 2**20
FILE_BYTES = 32 * MB
SCRIPT_BYTES = 2 * MB
UNPACKED_BYTES = 64 * MB
FILES = 200
CELLS = 2_000_000
# A number that is computed is one step, and an operation is OPERATION more.
STEPS = 20_000_000
OPERATION = 20
NESTING = 40
FORMULA_NODES = 200_000
