"""`python -m rsl.kernel install` makes rsl a kernel of Jupyter."""

import argparse
import json
import sys
import tempfile
from pathlib import Path


def _install(prefix: str | None) -> str:
    from jupyter_client.kernelspec import KernelSpecManager

    spec: dict[str, object] = {
        "argv": [sys.executable, "-m", "rsl.kernel", "run", "-f", "{connection_file}"],
        "display_name": "rsl",
        "language": "rsl",
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "kernel.json").write_text(json.dumps(spec, indent=1))
        # Other users of a shared prefix must be able to read the copy.
        Path(folder).chmod(0o755)
        manager: KernelSpecManager = KernelSpecManager()
        return manager.install_kernel_spec(
            folder, "rsl", user=not prefix, prefix=prefix
        )


def _main() -> None:
    parser: argparse.ArgumentParser = argparse.ArgumentParser("python -m rsl.kernel")
    parser.add_argument("action", choices=["install", "run"])
    parser.add_argument("--prefix", help="install under this folder, not for the user")
    parser.add_argument(
        "--sys-prefix",
        dest="prefix",
        action="store_const",
        const=sys.prefix,
        help="install into this Python environment",
    )
    # Jupyter adds its own arguments when it runs the kernel.
    options, rest = parser.parse_known_args()
    try:
        from ipykernel.kernelapp import IPKernelApp

        from ._kernel import RslKernel
    except ImportError as cause:
        sys.exit(f"the kernel needs ipykernel ({cause}): pip install ipykernel")
    if options.action == "run":
        IPKernelApp.launch_instance(rest, kernel_class=RslKernel)
        return
    try:
        print(f"Installed the kernel in {_install(parser.parse_args().prefix)}")
    except OSError as cause:
        sys.exit(f"cannot install the kernel: {cause}")


if __name__ == "__main__":
    _main()
