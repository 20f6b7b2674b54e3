"""The five papers, by the ids that folders, make targets and the ledger use."""

from typing import NamedTuple


class Study(NamedTuple):
    """A study's short title and its paper."""

    title: str
    paper: str


STUDIES = {
    "cut_size": Study(
        "Gas-cyclone cut-size models",
        "A. G. Mumcu and A. Avcı, a comparison of ten cut-size models as the inlet velocity "
        "changes (in Turkish; our copy has no year)",
    ),
    "optimization": Study(
        "Cyclone optimization",
        "A thesis that revises the Avcı–Karagöz model and optimizes two cyclones with it "
        "(in Turkish; our copy has no title page or author)",
    ),
    "hydrocyclone": Study(
        "Rietema's hydrocyclone",
        "Arya Sepehr Kayhan, white paper ASK-RD-ENG-015 on hydrocyclone design after "
        "Rietema (1961) (in Persian)",
    ),
    "electrocyclone": Study(
        "Electro-cyclone",
        "A. Darabi and A. Momenimovahed, Amirkabir J. Mech. Eng. 54(9), 1971–1988 (2022), "
        "doi:10.22060/mej.2022.20926.7341 (in Persian)",
    ),
    "spray_dryer": Study(
        "Spray dryer",
        "E. Özdemir and G. Nasün Saygılı, Modelling of disodium octaborate drying in a spray "
        "dryer (in Turkish; accepted 2009)",
    ),
}


def study_title(study: str) -> str:
    """The title of a study; a folder of notebooks that is no paper goes by its name."""
    return STUDIES[study].title if study in STUDIES else study.replace("_", " ").capitalize()
