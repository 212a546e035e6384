PYTHON ?= python3
BIN := .venv/bin

.PHONY: typecheck
typecheck:
	@rm -rf build/mypy && mkdir -p build/mypy/singdist
	@cd build/mypy/singdist && ln -s ../../../solve/* ../../../symbolic ../../../codegen ../../../generated .
	MYPYPATH=build/mypy $(BIN)/mypy -p singdist
