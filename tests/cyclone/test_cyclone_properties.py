"""What holds for every model: scaling laws, kinds of input, errors and flags."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from swirlbook.cyclone import FAMILIES, Conditions, Cyclone, cut_size, get_model, list_models
from swirlbook.cyclone.geometry import DIMENSIONS
from swirlbook.errors import InputError, RangeWarning
from swirlbook.gas import Gas, air

TEN = list_models("cut_size", study="cut_size")
PUBLISHED = [
    model
    for quantity in ("cut_size", "pressure_drop", "velocity")
    for model in list_models(quantity)
    if model.study in ("cut_size", "optimization", "own")
]
STAIRMAND = Cyclone.from_family("stairmand_he", 0.305)
USUAL = Conditions(inlet_velocity=15.0, particle_density=860.0)


def each(models):
    return pytest.mark.parametrize("model", models, ids=lambda m: f"{m.quantity}-{m.id}")


def value(model, cyclone, conditions):
    options = {"radius": 0.04} if model.quantity == "velocity" else {}
    if model.id == "ogawa":
        options |= {"strength": 1.0, "exponent": 0.7}
    return model.predict(cyclone, conditions, **options).value


@st.composite
def cyclones(draw):
    shape = Cyclone.from_family(draw(st.sampled_from(sorted(FAMILIES))), draw(st.floats(0.1, 2)))
    wobble = {name: size * draw(st.floats(0.9, 1.1)) for name, size in shape.dimensions().items()}
    return Cyclone(**wobble | {"body_diameter": shape.body_diameter})


def test_the_registry_is_complete():
    assert len(TEN) == 10
    assert len(list_models("velocity", study="optimization")) == 6
    assert all(all(model.summary().values()) for model in PUBLISHED)
    with pytest.raises(InputError, match=r"'laple'.*lapple"):
        get_model("cut_size", "laple")


@each(PUBLISHED)
def test_scalars_arrays_and_labelled_arrays_agree(model):
    diameter = xr.DataArray([0.2, 0.5, 1.0], coords={"size": ["s", "m", "l"]})
    speed = xr.DataArray([8.0, 20.0], coords={"speed": [8, 20]})
    labelled = value(
        model, Cyclone.from_family("swift_he", diameter), replace(USUAL, inlet_velocity=speed)
    )
    plain = value(
        model,
        Cyclone.from_family("swift_he", [[0.2], [0.5], [1]]),
        replace(USUAL, inlet_velocity=[8, 20]),
    )
    single = value(model, Cyclone.from_family("swift_he", 0.5), replace(USUAL, inlet_velocity=20))
    assert isinstance(single, float)
    assert_allclose(np.broadcast_to(plain, (3, 2))[1, 1], single, rtol=1e-9)
    assert_allclose(labelled.broadcast_like(diameter).sel(size="m", speed=20), single, rtol=1e-9)


@each(PUBLISHED)
def test_there_is_a_result_for_each_case_also_where_a_model_ignores_what_varies(model):
    lengths = [0.16, 0.2, 0.3]
    labelled = STAIRMAND.changed(outlet_length=xr.DataArray(lengths, dims="pipe"))
    assert value(model, labelled, USUAL).sizes == {"pipe": 3}
    assert value(model, STAIRMAND.changed(outlet_length=lengths), USUAL).shape == (3,)


# These contain Alexander's exponent or a fit with units, and so are not similar by design.
@each(
    [
        m
        for m in PUBLISHED
        if m.quantity != "velocity" and m.id not in ("leith_licht", "li_wang", "alexander")
    ]
)
@given(cyclone=cyclones(), scale=st.floats(0.2, 5), speed=st.floats(0.3, 3))
def test_similar_cyclones_have_equal_stokes_and_euler_numbers(model, cyclone, scale, speed):
    scaled = Cyclone(**{name: scale * size for name, size in cyclone.dimensions().items()})
    # The pressure keeps the Mach number, and with it the Knudsen number of slip.
    viscosity, pressure = USUAL.gas.viscosity * scale * speed, USUAL.gas.pressure * speed**2
    gas = Gas(density=USUAL.gas.density, viscosity=viscosity, pressure=pressure)
    ratio = value(model, scaled, replace(USUAL, inlet_velocity=15 * speed, gas=gas)) / value(
        model, cyclone, USUAL
    )
    assert_allclose(ratio, scale if model.quantity == "cut_size" else speed**2, rtol=1e-8)


@each(TEN)
@given(cyclone=cyclones(), speed=st.floats(8, 30))
def test_cut_size_falls_with_velocity_and_with_the_root_of_density(model, cyclone, speed):
    usual = replace(USUAL, inlet_velocity=speed, particle_density=2000.0)
    d50 = value(model, cyclone, usual)
    assert 1e-7 < d50 < 1e-4
    assert value(model, cyclone, replace(usual, inlet_velocity=1.2 * speed)) < d50
    assert_allclose(
        value(model, cyclone, replace(usual, particle_density=8000.0)), d50 / 2, rtol=1e-3
    )


@each([model for model in TEN if model.grade_curve])
@pytest.mark.filterwarnings("ignore::swirlbook.errors.SlipWarning")
def test_grade_curves_rise_from_none_to_all_through_the_cut_size(model):
    sizes = value(model, STAIRMAND, USUAL) * np.geomspace(1e-4, 1e4, 41)
    caught = model.grade_efficiency(sizes, STAIRMAND, USUAL)
    assert (np.diff(caught) >= 0).all()
    assert_allclose(caught[[0, 20, 40]], [0, 0.5, 1], atol=0.003)


def test_a_model_without_a_grade_curve_says_so():
    with pytest.raises(InputError, match="no grade efficiency"):
        get_model("cut_size", "moore_mcfarland").grade_efficiency(1e-6, STAIRMAND, USUAL)


@pytest.mark.parametrize("bad", [-1.0, 0.0, np.nan, np.inf, "wide", None, [0.1, np.nan]])
@pytest.mark.parametrize("name", DIMENSIONS)
def test_a_bad_dimension_is_named_even_as_printed(name, bad):
    with pytest.raises(InputError, match=name):
        STAIRMAND.changed(as_printed=True, **{name: bad})


@pytest.mark.parametrize(
    "change",
    [
        {"outlet_diameter": 0.305},
        {"dust_outlet_diameter": 0.4},
        {"inlet_width": 0.16},
        {"cylinder_height": 1.3},
        {"inlet_height": 1.3},
        {"outlet_length": 1.3},
        {"outlet_length": 1.15},
    ],
)
def test_an_impossible_shape_is_refused_unless_as_printed_and_then_flagged(change):
    (name,) = change
    with pytest.raises(InputError, match=f"impossible.*{name}"):
        STAIRMAND.changed(**change)
    prediction = get_model("cut_size", "lapple").predict(
        STAIRMAND.changed(as_printed=True, **change), USUAL
    )
    assert prediction.value > 0
    assert not prediction.in_range
    assert any(name in flag for flag in prediction.flags)


@pytest.mark.parametrize(
    "change",
    [
        {"particle_density": 1.0},
        {"inlet_velocity": 0},
        {"dust_concentration": -1},
        {"roughness": np.nan},
    ],
)
@pytest.mark.filterwarnings("ignore::swirlbook.errors.SlipWarning")
def test_bad_conditions_are_named(change):
    with pytest.raises(InputError, match=next(iter(change))):
        replace(USUAL, **change)


def test_bad_gas_and_mismatched_arrays_are_named():
    with pytest.raises(InputError, match="temperature"):
        air(-20.0)
    with pytest.raises(InputError, match=r"body_diameter \(3,\).*inlet_velocity \(2,\)"):
        cut_size.lapple(
            Cyclone.from_family("lapple", [1, 2, 3]), replace(USUAL, inlet_velocity=[5, 6])
        )


def test_the_gas_takes_lists_too():
    hot = cut_size.lapple(STAIRMAND, replace(USUAL, gas=air([293.15, 400.0])))
    assert hot[0] == cut_size.lapple(STAIRMAND, USUAL)
    assert hot[1] > hot[0]


def test_out_of_range_is_flagged_where_it_applies_and_not_clamped():
    conditions = replace(USUAL, inlet_velocity=[0.15, 15.0])
    with pytest.warns(RangeWarning, match="inlet Re"):
        slow, usual = cut_size.lapple(STAIRMAND, conditions)
    assert_allclose(slow, 10 * usual, rtol=1e-12)
    assert list(get_model("cut_size", "lapple").predict(STAIRMAND, conditions).in_range) == [
        False,
        True,
    ]
    with warnings.catch_warnings(action="error"):
        cut_size.lapple(STAIRMAND, USUAL)


def test_an_inlet_wider_than_the_annulus_warns():
    with pytest.warns(RangeWarning, match="wider than the annulus"):
        cut_size.barth(STAIRMAND.changed(outlet_diameter=0.25), USUAL)


@each(TEN)
@pytest.mark.parametrize("change", [{"cylinder_height": 1.22}, {"dust_outlet_diameter": 0.305}])
def test_a_body_without_a_cone_is_the_limit_of_one_with(model, change):
    nearly = {name: size * (1 - 1e-9) for name, size in change.items()}
    exactly = value(model, STAIRMAND.changed(**change), USUAL)
    assert_allclose(
        exactly, value(model, STAIRMAND.changed(**nearly), USUAL), rtol=1e-6, equal_nan=False
    )


def test_the_printed_forms_differ_from_the_sound_ones():
    ratio = cut_size.sproull(STAIRMAND, USUAL, as_printed=True) / cut_size.sproull(STAIRMAND, USUAL)
    assert_allclose(ratio, 3.13, atol=0.005)
    assert (
        abs(
            cut_size.clift(STAIRMAND, USUAL, as_printed=True) / cut_size.clift(STAIRMAND, USUAL) - 1
        )
        > 0.02
    )
