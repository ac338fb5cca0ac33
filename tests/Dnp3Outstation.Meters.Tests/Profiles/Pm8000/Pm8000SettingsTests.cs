using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Tests.Profiles.Pm8000;

public class Pm8000SettingsTests
{
    private static readonly Pm8000Export Volts = new() { Quantity = "voltage.l1" };
    private static readonly Pm8000Import Relay = new() { Quantity = "relay.1" };

    private static readonly Dictionary<string, Pm8000Options> Bad = new()
    {
        ["The number of pm8000.exports is 101; it must be from 0 to 100."] = new() { Exports = [.. Enumerable.Repeat(Volts, 101)] },
        ["The number of pm8000.exports is 57; it must be from 0 to 56."] =
            new() { FactoryMap = true, Exports = [.. Enumerable.Repeat(Volts, 57)] },
        ["The number of pm8000.imports is 17; it must be from 0 to 16."] = new() { Imports = [.. Enumerable.Repeat(Relay, 17)] },
        ["The number of pm8000.ports is 4; it must be from 0 to 3."] = new() { Ports = [new(), new(), new(), new()] },
        ["pm8000.timeSyncPeriod is 86401 s; it must be from 1 s to 86400 s."] = new() { TimeSyncPeriod = TimeSpan.FromSeconds(86_401) },
        ["pm8000.timeSyncPort is 1; it must be from 0 to 0."] = new() { TimeSyncPort = 1 },
        ["pm8000.exports.1.quantity is 'frequncy'; * Did you mean 'frequency'?"] =
            new() { Exports = [Volts, new() { Quantity = "frequncy" }] },
        ["pm8000.exports.0.type is OctetString; it must be one of *"] = new() { Exports = [Volts with { Type = PointType.OctetString }] },
        ["pm8000.exports.0.scale is 0; it must be *"] = new() { Exports = [Volts with { Scale = 0 }] },
        ["pm8000.exports.0.class is 4; it must be from 0 to 3."] = new() { Exports = [Volts with { Class = 4 }] },
        ["pm8000.exports.0.deadband is NaN; it must be from 0 to *"] = new() { Exports = [Volts with { Deadband = double.NaN }] },
        ["pm8000.exports.0.frozenClass is 1; it must be 0 unless freeze is on."] = new() { Exports = [Volts with { FrozenClass = 1 }] },
        ["pm8000.imports.0.quantity is 'input.1'; it must be an output*"] = new() { Imports = [new() { Quantity = "input.1" }] },
        ["pm8000.imports.0.pointsPerAddress is 3; it must be from 1 to 2."] = new() { Imports = [Relay with { PointsPerAddress = 3 }] },
        ["pm8000.imports.0.tripQuantity is 'relay.2'; it must be *"] = new() { Imports = [Relay with { TripQuantity = "relay.2" }] },
        ["pm8000.ports.0.fragmentSize is 49; it must be from 50 to 2048."] = Port(new() { FragmentSize = 49 }),
        ["pm8000.ports.0.linkRetries is 16; it must be from 0 to 15."] = Port(new() { LinkRetries = 16 }),
        ["pm8000.ports.0.linkTimeout is 0.05 s; it must be from 0.1 s to 30 s."] =
            Port(new() { LinkTimeout = TimeSpan.FromMilliseconds(50) }),
        ["pm8000.ports.0.selectTimeout is 31 s; it must be from 0 s to 30 s."] = Port(new() { SelectTimeout = TimeSpan.FromSeconds(31) }),
        ["pm8000.ports.0.unsolicitedRetries is 101; it must be from 0 to 100."] = Port(new() { UnsolicitedRetries = 101 }),
        ["pm8000.ports.0.variations.20 is 3; it must be one of 1, 2, 5, 6."] =
            Port(new() { Variations = new Dictionary<int, int> { [20] = 3 } }),
        ["A group in pm8000.ports.0.variations is 3; *"] = Port(new() { Variations = new Dictionary<int, int> { [3] = 1 } }),
    };

    public static TheoryData<string> Messages => [.. Bad.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void A_bad_setting_is_refused_with_its_name_its_value_and_what_is_allowed(string message) =>
        FluentActions.Invoking(() => new Pm8000Profile(Bad[message])).Should().Throw<ArgumentException>().WithMessage(message);

    [Fact]
    public void The_largest_map_is_allowed() =>
        new Pm8000Profile(new() { Exports = [.. Enumerable.Repeat(Volts, 100)], Imports = [.. Enumerable.Repeat(Relay, 16)] })
            .Map.Points.Should().HaveCount(116);

    private static Pm8000Options Port(Pm8000Port port) => new() { Ports = [port] };
}
