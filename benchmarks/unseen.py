"""The classifier on noisy tables that it was not tuned on. Do not tune on these."""

from benchmarks import noisy

TABLES = """
AER SwissLabor participation; AER HealthInsurance insurance; carData Mroz lfp lwg; carData Arrests released;
carData Wells switch; carData Chile vote; carData TitanicSurvival survived; DAAG spam7 yesno;
Ecdat Benefits ui; ISLR Wage jobclass
"""


def run():
    return noisy.run(TABLES)
