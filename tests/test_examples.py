import pytest
import sympy as sp

import symleslie as sl


@pytest.mark.parametrize("name", sl.examples._BY_NAME)
def test_a_named_example_is_a_model_with_a_source(name):
    example = sl.examples._BY_NAME[name]
    assert isinstance(example(), sl.Leslie | sl.MatrixModel)
    assert any(word in example.__doc__.splitlines()[0] for word in ("1945", "1986", "Mahato"))


def test_the_rat_in_canonical_form():
    rat = sl.examples.rat()
    assert str(rat.growth_rate(digits=28)) == "1.562479755157355406653284382"
    assert rat.net_reproductive_rate() == sp.Rational("25.6603")


def test_the_rats_matrix_has_the_printed_canonical_form():
    model = sl.examples.rat_matrix()
    assert max(abs(a - b) for a, b in zip(model.net_maternity(), sl.examples.rat().fertility)) < sp.Rational("0.00006")
    assert str(model.growth_rate(digits=8)) == "1.5624823"


def test_the_rats_table_follows_leslies_logistic_curve():
    table = sl.examples.rat_life_table()

    def alive(age):
        return 0.85156355 / (1 + 0.00101065 * sp.exp(0.30016 * age))

    for age, lx, Lx in list(zip(table.ages, table.lx, table.Lx))[4:]:
        assert abs(alive(age) - lx) < 3e-5
        assert abs((alive(age) + 4 * alive(age + 0.5) + alive(age + 1)) / 6 - Lx) < 3e-5
