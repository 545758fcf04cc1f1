"""A plug-in for NetworkX's own tests, which counts where the calls of our functions ran."""

from collections import Counter

counts, names = Counter(), set()


def pytest_configure():
    from tiergraph.networkx_backend._functions import Function

    def count(method, key):
        original = getattr(Function, method)

        def counted(self, /, *args, **kwargs):
            counts[key] += 1
            names.update([self.__name__] * (key == "taken"))
            return original(self, *args, **kwargs)

        setattr(Function, method, counted)

    count("obstacle", "offered")
    count("__call__", "taken")
    count("ask_networkx", "left")


def pytest_terminal_summary(terminalreporter):
    ran, declined = (
        counts["taken"] - counts["left"],
        counts["offered"] - counts["taken"],
    )
    terminalreporter.write_line(
        f"tiergraph: {ran} calls of {len(names)} functions ran here; "
        f"{declined} were declined, and {counts['left']} left to NetworkX"
    )
    assert ran > 0, "the backend was not used"
