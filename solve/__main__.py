"""`python -m singdist` is the `singdist` command."""

from singdist.cli import main

if __name__ == "__main__":
    main(prog_name="singdist")
