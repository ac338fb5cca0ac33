namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>The points that a PM8000 has when it leaves the factory: analogs 0 to 34, then counters 0 to 8.</summary>
internal static class Pm8000FactoryMap
{
    public static Pm8000Export[] Exports(bool freezeCounters)
    {
        static Pm8000Export Analog(string name, string quantity, double scale = 1) =>
            new() { Name = name, Quantity = quantity, Scale = scale };
        Pm8000Export Counter(string name, string quantity) => new() { Name = name, Quantity = quantity, Freeze = freezeCounters };

        return
        [
            Analog("Vln a", "voltage.l1"),
            Analog("Vln b", "voltage.l2"),
            Analog("Vln c", "voltage.l3"),
            Analog("Vln avg", "voltage.ln-average"),
            Analog("Vll ab", "voltage.l12"),
            Analog("Vll bc", "voltage.l23"),
            Analog("Vll ca", "voltage.l31"),
            Analog("Vll avg", "voltage.ll-average"),
            Analog("I a", "current.l1"),
            Analog("I b", "current.l2"),
            Analog("I c", "current.l3"),
            Analog("I avg", "current.average"),
            Analog("kW a", "power.active.l1"),
            Analog("kW b", "power.active.l2"),
            Analog("kW c", "power.active.l3"),
            Analog("kW tot", "power.active.total"),
            Analog("kVAR a", "power.reactive.l1"),
            Analog("kVAR b", "power.reactive.l2"),
            Analog("kVAR c", "power.reactive.l3"),
            Analog("kVAR tot", "power.reactive.total"),
            Analog("kVA a", "power.apparent.l1"),
            Analog("kVA b", "power.apparent.l2"),
            Analog("kVA c", "power.apparent.l3"),
            Analog("kVA tot", "power.apparent.total"),
            Analog("PF sign a", "power-factor.l1"),
            Analog("PF sign b", "power-factor.l2"),
            Analog("PF sign c", "power-factor.l3"),
            Analog("PF sign tot", "power-factor.total"),
            Analog("V unbal", "voltage.unbalance", 10),
            Analog("I unbal", "current.unbalance", 10),
            Analog("I4", "current.n"),
            Analog("Freq", "frequency", 10),
            Analog("kW sd del-rec", "demand.sliding.power.active.total"),
            Analog("kVAR sd del-rec", "demand.sliding.power.reactive.total"),
            Analog("kVA sd del+rec", "demand.sliding.power.apparent.total"),
            Counter("kWh del", "energy.active.import"),
            Counter("kWh rec", "energy.active.export"),
            Counter("kWh del+rec", "energy.active.total"),
            Counter("kWh del-rec", "energy.active.net"),
            Counter("kVARh del", "energy.reactive.import"),
            Counter("kVARh rec", "energy.reactive.export"),
            Counter("kVARh del+rec", "energy.reactive.total"),
            Counter("kVARh del-rec", "energy.reactive.net"),
            Counter("kVAh del+rec", "energy.apparent.total"),
        ];
    }
}
