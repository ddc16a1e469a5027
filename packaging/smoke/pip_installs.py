"""Installing with pip: from the wheel, and from the repository."""

from pathlib import Path

from building import products
from checkout import ROOT, call, install, make_environment, script

from smoke.commands import Installation, Trial
from smoke.user import expect


def _installed_in(trial: Trial, environment: Path) -> Installation:
    python = script(environment, "python")
    where = "import pdldr_resources; print(pdldr_resources.__path__[0])"
    resources = Path(trial.user.run(python, "-X", "utf8", "-c", where).strip())
    expect(resources.is_relative_to(environment), f"The examples come from {resources}, not from the installation.")
    return Installation(python.parent, resources)


def check_wheel(trial: Trial, environment: Path) -> None:
    make_environment(environment)
    install(environment, "--no-compile", products.WHEEL)
    trial.check_equals_source(_installed_in(trial, environment))


def check_repository(trial: Trial, environment: Path) -> None:
    """This installs the last commit, which the working tree may have moved on from, so numbers are not compared."""
    call(script(environment, "python"), "-m", "pip", "uninstall", "--quiet", "--yes", "pdldr", folder=environment)
    expect(not script(environment, "pdldr").exists(), "The wheel's commands are still installed.")
    install(environment, f"git+{ROOT.as_uri()}")
    installation = _installed_in(trial, environment)
    trial.results(installation, installation.examples[0])
    trial.export(installation)
