//! The kinds of quantity that IFC knows, and the units in which people show them.

/// A kind of quantity, such as length or thermal transmittance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Measure(pub(super) usize);

/// A symbol, and how many SI units make one.
pub(super) type Shown = (&'static str, f64);

pub(super) struct Row {
    /// The middle of the `Ifc…Measure` name.
    name: &'static str,
    pub si: &'static str,
    pub metric: Option<Shown>,
    pub imperial: Option<Shown>,
}

pub(crate) const FOOT: f64 = 0.3048;
pub(crate) const INCH: f64 = 0.0254;
pub(crate) const POUND: f64 = 0.453_592_37;
const POUND_FORCE: f64 = POUND * 9.806_65;
const BTU: f64 = 1_055.055_852_62;
/// One Btu/(h·ft²·°F) in W/(m²·K).
const U_VALUE: f64 = BTU / 3600. / (FOOT * FOOT) * 1.8;
const DEGREE: Shown = ("°", std::f64::consts::PI / 180.);
const PSI: Shown = ("psi", POUND_FORCE / (INCH * INCH));

const fn si(name: &'static str, si: &'static str) -> Row {
    Row { name, si, metric: None, imperial: None }
}

impl Row {
    const fn metric(self, shown: Shown) -> Self {
        Self { metric: Some(shown), ..self }
    }

    const fn imperial(self, shown: Shown) -> Self {
        Self { imperial: Some(shown), ..self }
    }
}

pub(super) static ROWS: &[Row] = &[
    si("Length", "m").imperial(("ft", FOOT)),
    si("Area", "m²").imperial(("ft²", FOOT * FOOT)),
    si("Volume", "m³").imperial(("ft³", FOOT * FOOT * FOOT)),
    si("PlaneAngle", "rad").metric(DEGREE).imperial(DEGREE),
    si("ThermodynamicTemperature", "K").metric(("°C", 1.)).imperial(("°F", 1. / 1.8)),
    si("Monetary", ""),
    si("Mass", "kg").imperial(("lb", POUND)),
    si("AbsorbedDose", "Gy"),
    si("Acceleration", "m/s²").imperial(("ft/s²", FOOT)),
    si("AmountOfSubstance", "mol"),
    si("AngularVelocity", "rad/s"),
    si("AreaDensity", "kg/m²").imperial(("lb/ft²", POUND / (FOOT * FOOT))),
    si("Curvature", "rad/m"),
    si("DoseEquivalent", "Sv"),
    si("DynamicViscosity", "Pa·s"),
    si("ElectricCapacitance", "F"),
    si("ElectricCharge", "C"),
    si("ElectricConductance", "S"),
    si("ElectricCurrent", "A"),
    si("ElectricResistance", "Ω"),
    si("ElectricVoltage", "V"),
    si("Energy", "J").imperial(("Btu", BTU)),
    si("Force", "N").metric(("kN", 1e3)).imperial(("lbf", POUND_FORCE)),
    si("Frequency", "Hz"),
    si("HeatFluxDensity", "W/m²").imperial(("Btu/(h·ft²)", U_VALUE / 1.8)),
    si("HeatingValue", "J/kg").imperial(("Btu/lb", BTU / POUND)),
    si("Illuminance", "lx").imperial(("fc", 1. / (FOOT * FOOT))),
    si("Inductance", "H"),
    si("IntegerCountRate", "1/s"),
    si("IonConcentration", "kg/m³"),
    si("IsothermalMoistureCapacity", "m³/kg"),
    si("KinematicViscosity", "m²/s"),
    si("LinearForce", "N/m").metric(("kN/m", 1e3)).imperial(("lbf/ft", POUND_FORCE / FOOT)),
    si("LinearMoment", "N·m/m"),
    si("LinearStiffness", "N/m").imperial(("lbf/in", POUND_FORCE / INCH)),
    si("LinearVelocity", "m/s").imperial(("ft/s", FOOT)),
    si("LuminousFlux", "lm"),
    si("LuminousIntensity", "cd"),
    si("LuminousIntensityDistribution", "cd/lm"),
    si("MagneticFlux", "Wb"),
    si("MagneticFluxDensity", "T"),
    si("MassDensity", "kg/m³").imperial(("lb/ft³", POUND / (FOOT * FOOT * FOOT))),
    si("MassFlowRate", "kg/s").imperial(("lb/s", POUND)),
    si("MassPerLength", "kg/m").imperial(("lb/ft", POUND / FOOT)),
    si("ModulusOfElasticity", "Pa").metric(("MPa", 1e6)).imperial(PSI),
    si("ModulusOfLinearSubgradeReaction", "N/m²"),
    si("ModulusOfRotationalSubgradeReaction", "N·m/(m·rad)"),
    si("ModulusOfSubgradeReaction", "N/m³"),
    si("MoistureDiffusivity", "m³/s"),
    si("MolecularWeight", "kg/mol"),
    si("MomentOfInertia", "m⁴").metric(("cm⁴", 1e-8)).imperial(("in⁴", INCH * INCH * INCH * INCH)),
    si("PlanarForce", "N/m²").metric(("kN/m²", 1e3)).imperial(("lbf/ft²", POUND_FORCE / (FOOT * FOOT))),
    si("Power", "W"),
    si("Pressure", "Pa").imperial(PSI),
    si("RadioActivity", "Bq"),
    si("RotationalFrequency", "1/s"),
    si("RotationalMass", "kg·m²"),
    si("RotationalStiffness", "N·m/rad"),
    si("SectionModulus", "m³").metric(("cm³", 1e-6)).imperial(("in³", INCH * INCH * INCH)),
    si("SectionalAreaIntegral", "m⁵"),
    si("ShearModulus", "Pa").metric(("MPa", 1e6)).imperial(PSI),
    si("SolidAngle", "sr"),
    si("SoundPower", "W"),
    si("SoundPowerLevel", "dB"),
    si("SoundPressure", "Pa"),
    si("SoundPressureLevel", "dB"),
    si("SpecificHeatCapacity", "J/(kg·K)").imperial(("Btu/(lb·°F)", BTU / POUND * 1.8)),
    si("TemperatureGradient", "K/m"),
    si("TemperatureRateOfChange", "K/s"),
    si("ThermalAdmittance", "W/(m²·K)").imperial(("Btu/(h·ft²·°F)", U_VALUE)),
    si("ThermalConductivity", "W/(m·K)").imperial(("Btu/(h·ft·°F)", U_VALUE * FOOT)),
    si("ThermalExpansionCoefficient", "1/K").imperial(("1/°F", 1.8)),
    si("ThermalResistance", "m²·K/W").imperial(("h·ft²·°F/Btu", 1. / U_VALUE)),
    si("ThermalTransmittance", "W/(m²·K)").imperial(("Btu/(h·ft²·°F)", U_VALUE)),
    si("Time", "s"),
    si("Torque", "N·m").imperial(("lbf·ft", POUND_FORCE * FOOT)),
    si("VaporPermeability", "kg/(s·m·Pa)"),
    si("VolumetricFlowRate", "m³/s").metric(("L/s", 1e-3)).imperial(("ft³/min", FOOT * FOOT * FOOT / 60.)),
    si("WarpingConstant", "m⁶"),
    si("WarpingMoment", "N·m²"),
];

impl Measure {
    pub const LENGTH: Self = Self(0);
    pub const AREA: Self = Self(1);
    pub const VOLUME: Self = Self(2);
    pub const ANGLE: Self = Self(3);
    pub(super) const MONEY: Self = Self(5);
    pub(crate) const MASS: Self = Self(6);

    /// From a defined type's name, in the schema's spelling. Ratios and counts have none.
    pub fn of_type(name: &str) -> Option<Self> {
        let name = name.strip_prefix("Ifc")?.strip_suffix("Measure")?;
        let name = name.trim_start_matches("Positive").trim_start_matches("NonNegative");
        ROWS.iter().position(|row| row.name == name).map(Self)
    }

    /// From a `UnitType`, such as `LENGTHUNIT`.
    pub(super) fn of_unit_type(item: &str) -> Option<Self> {
        let name = match item.strip_suffix("UNIT")? {
            "THERMALCONDUCTANCE" => "ThermalConductivity",
            "SECTIONAREAINTEGRAL" => "SectionalAreaIntegral",
            name => name,
        };
        ROWS.iter().position(|row| row.name.eq_ignore_ascii_case(name)).map(Self)
    }

    /// Whether the sum over several elements means anything.
    pub fn adds_up(self) -> bool {
        matches!(
            self.name(),
            "Length" | "Area" | "Volume" | "Mass" | "Monetary" | "Power" | "Energy" | "Time" | "VolumetricFlowRate"
        )
    }

    pub fn name(self) -> &'static str {
        ROWS[self.0].name
    }
}
