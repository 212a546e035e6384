"""The errors and warnings that singdist raises on purpose."""


class SingdistError(Exception):
    """Base of every error raised on purpose."""


class InputError(SingdistError, ValueError):
    """A robot, pose, option or file that cannot be used. The message names the cause."""


class SingdistWarning(UserWarning):
    """A result that is not sure, or input that is probably not what was meant."""
