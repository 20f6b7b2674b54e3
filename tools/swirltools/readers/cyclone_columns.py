"""The columns of a table of cyclones, with the other names that engineers give them."""

from swirlbook.gas import GASES
from swirltools.readers.tables.column import column

_OTHER_GASES = " ".join([*GASES[1:], "co2 n2 o2 h2 ch4 flue syngas water"])
_FLOWS = (
    "flow flow_rate gas_flow gas_flow_rate air_flow air_flow_rate volume_flow volumetric_flow "
    "volume_flow_rate volumetric_flow_rate actual_flow q debi volumenstrom"
)
_MASS_FLOWS = (
    "mass_flow mass_flow_rate gas_mass_flow gas_mass_flow_rate air_mass_flow air_mass_flow_rate "
    f"massenstrom {_FLOWS}"
)


def _of_each(names: str) -> str:
    ends = "per_cyclone", "per_unit", "per_tube", "per_cell", "each"
    return " ".join(f"{name}_{end}" for name in names.split() for end in ends)


def _as_measured(names: str) -> str:
    forms = "{}", "measured_{}", "{}_measured", "{}_exp", "exp_{}", "actual_{}", "test_{}"
    return " ".join(form.format(name) for name in names.split() for form in forms)


#: The other ways to give the flow. A header that two columns share goes to the one its unit fits.
OTHER_FLOWS = ("mass_flow", "per_cyclone_flow", "per_cyclone_mass_flow")
COLUMNS = (
    column("case", None, "name id"),
    column("study", None),
    column("family", None, "cyclone_family cyclone_type"),
    column(
        "body_diameter",
        "m",
        "diameter cyclone_diameter barrel_diameter cyclone_body_diameter govde_capi",
        symbols="D Dc",
    ),
    column("inlet_height", "m", "giris_yuksekligi", symbols="a H Hc"),
    column("inlet_width", "m", "giris_genisligi", symbols="b W Bc"),
    column(
        "outlet_diameter",
        "m",
        "vortex_finder_diameter gas_outlet_diameter gas_exit_diameter cikis_capi",
        symbols="De Dx",
    ),
    column("outlet_length", "m", "vortex_finder_length gas_outlet_length", symbols="S"),
    column("cylinder_height", "m", "cylinder_length barrel_height barrel_length", symbols="h Lb"),
    column("total_height", "m", "overall_height total_length toplam_yukseklik", symbols="H"),
    column("dust_outlet_diameter", "m", "cone_tip_diameter apex_diameter", symbols="B Dd"),
    column(
        "inlet_velocity",
        "m/s",
        "velocity gas_velocity inlet_speed inlet_gas_velocity giris_hizi",
        symbols="v vi vin v_in Vi Vin u",
    ),
    column("mass_flow", "kg/s", _MASS_FLOWS),
    column("flow", "m^3/s", _FLOWS, symbols="Q actual", gas_volume=True),
    column("per_cyclone_mass_flow", "kg/s", _of_each(_MASS_FLOWS)),
    column("per_cyclone_flow", "m^3/s", _of_each(_FLOWS), gas_volume=True),
    column(
        "particle_density",
        "kg/m^3",
        "dust_density solid_density solids_density parcacik_yogunlugu",
        symbols="rho_p rho_s ρp ρs",
        resembles="sg gravity",
    ),
    column("gas", None, "gas_type gas_name carrier_gas fluid gaz", resembles=_OTHER_GASES),
    column(
        "temperature",
        "K",
        "gas_temperature air_temperature inlet_temperature operating_temperature "
        "inlet_gas_temperature sicaklik gaz_sicakligi",
        symbols="T Tg Tgas T_gas Tin T_in θ",
        resembles="t temp 温度 температура",
    ),
    column(
        "pressure",
        "Pa",
        "gas_pressure air_pressure inlet_pressure operating_pressure basinc druck",
        symbols="p P",
        resembles="p altitude elevation presion pression 压力 давление",
    ),
    column(
        "gas_density",
        "kg/m^3",
        "air_density gaz_yogunlugu",
        symbols="rho_g ρg",
        resembles="rho ρ mw molar molecular",
    ),
    column("gas_viscosity", "Pa*s", "viscosity air_viscosity dynamic_viscosity", symbols="mu µ μ"),
    column(
        "dust_load",
        "kg/m^3",
        "dust_loading dust_concentration inlet_dust_load inlet_dust_loading "
        "inlet_dust_concentration inlet_loading solids_loading toz_yuku",
        symbols="c ci cin",
        resembles="loading concentration dust solids beladung",
        gas_volume=True,
    ),
    column("roughness", "m", "wall_roughness", symbols="ks"),
    column("series", "", "in_series units_in_series cyclones_in_series", resembles="stages"),
    column(
        "parallel",
        "",
        "units in_parallel units_in_parallel cyclones_in_parallel number_in_parallel",
        symbols="N number",
        resembles="cyclones tubes cells units count qty quantity anzahl adet",
    ),
    column("dust_median", "m", "mass_median_diameter mmd dust_d50 feed_d50"),
    column("dust_gsd", "", "gsd"),
    column("psd", None, "dust_file"),
    column(
        "measured_efficiency",
        "",
        _as_measured(
            "efficiency overall_efficiency total_efficiency collection_efficiency "
            "separation_efficiency eta η verim"
        ),
    ),
    column(
        "measured_d50",
        "m",
        _as_measured("d50 x50 dp50 d50c cut_size cut_size_d50 cut_diameter cut_point d50_cut_size"),
    ),
    column(
        "measured_pressure_drop", "Pa", _as_measured("pressure_drop pressure_loss dp delta_p Δp")
    ),
    column("measured_grade_slope", ""),
)
