"""`vaxflow plugins`: what is installed, and whether it loads."""

from vaxflow.errors import PluginError
from vaxflow.plugin.registry import KINDS, distribution, load_model, load_source, registered


def plugins() -> int:
    for kind in KINDS:
        print(f"{kind.capitalize()}s:")
        for name, entries in registered(kind).items():
            try:
                plugin = load_source(name) if kind == "source" else load_model(name)
                summary = (type(plugin).__doc__ or "").strip().partition("\n")[0]
            except PluginError as error:
                summary = f"UNUSABLE. {error}"
            print(f"  {name} ({distribution(entries[0])})\n      {summary}".rstrip())
    return 0
