"""What the command line and the web app share.

It uses only the public interface. Column names and labels are passed as data, never as a formula,
and each step also gives the Python that repeats it.
"""
