using System.Net;
using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Serial;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles.Pm8000;

public class Pm8000PortTests
{
    private const string WriteTime = "02 3201 07 01 00E8665E6F01";

    private static readonly Pm8000Export[] OneAnalog = [new() { Quantity = "frequency", Class = 1 }];

    private readonly ManualMeter _meter = new();

    [Fact]
    public async Task Three_ports_work_at_once_each_with_its_own_address_variations_and_events()
    {
        await using var bench = await StartAsync(new()
        {
            Exports = OneAnalog,
            Ports =
            [
                new() { MasterIp = IPAddress.Parse("127.0.0.2"), Variations = new Dictionary<int, int> { [30] = 5, [32] = 1 } },
                new() { MasterIp = IPAddress.Parse("127.0.0.3") },
                new() { Master = 7, Variations = new Dictionary<int, int> { [30] = 1 } },
            ],
        });
        BenchMaster[] masters = [bench.Connect(1, "127.0.0.2"), bench.Connect(1, "127.0.0.3"), bench.Connect(7, "127.0.0.4")];

        _meter.Set("frequency", 50);

        masters[0].ReadAll("3C0206 3C0106").ShouldBe("2001 17 01 00 01 32000000  1E05 00 0000 01 00004842");
        masters[1].ReadAll("3C0206 3C0106").ShouldBe("2002 17 01 00 01 3200  1E04 00 0000 3200");
        masters[2].ReadAll("3C0206 3C0106").ShouldBe("2002 17 01 00 01 3200  1E01 00 0000 01 32000000");
        masters[0].ReadAll("3C0206").ShouldBe("");
        bench.Connect(1, "127.0.0.5").Request("01 3C0106").ShouldBe("");
    }

    [Theory]
    [InlineData(true, "A0")]
    [InlineData(false, "80")]
    public async Task A_long_response_is_cut_to_the_fragment_size_and_confirmed_if_the_port_says_so(bool confirm, string control)
    {
        await using var bench = await StartAsync(new() { Ports = [new() { FragmentSize = 50, ConfirmFragments = confirm }] });

        var first = bench.Master.Request("01 1E0106");
        bench.Advance(1);

        first.ShouldStartWith($"{control} 81 9000 1E01 00 00 07");
        bench.Master.Next().Should().HaveCount(confirm ? 0 : 49);
    }

    [Theory]
    [InlineData(9999, 0)]
    [InlineData(10_000, 1)]
    public async Task A_confirm_is_awaited_for_ten_seconds(int wait, int left)
    {
        await using var bench = await StartAsync(new() { Exports = OneAnalog });
        _meter.Set("frequency", 50);

        var response = bench.Master.Request("01 3C0206");
        bench.Advance(wait);
        bench.Master.Confirm(response);

        bench.Read("3C0206").Should().HaveCount(left);
    }

    [Fact]
    public async Task Link_confirms_for_long_fragments_follow_the_ports_timeout_and_retries()
    {
        var port = new Pm8000Port { LinkConfirms = LinkConfirms.MultiFrame, LinkTimeout = TimeSpan.FromSeconds(3), LinkRetries = 1 };
        await using var bench = await StartAsync(new() { Ports = [port] });
        bench.Master.ReadAll("1E0106").Should().HaveCount(180);

        bench.Master.Send("C1 01 1E0606");

        foreach (var resetOfTheLink in (string[])["40", "40", ""])
        {
            bench.Master.NextFrame().ShouldBe(resetOfTheLink);
            bench.Advance(2999);
            bench.Master.NextFrame().ShouldBe("");
            bench.Advance(1);
        }
    }

    [Fact]
    public async Task Unsolicited_events_come_within_one_to_ten_seconds_and_are_retried_as_set()
    {
        var port = new Pm8000Port { Unsolicited = true, UnsolicitedRetryDelay = TimeSpan.FromSeconds(60), UnsolicitedRetries = 1 };
        await using var bench = await StartAsync(new() { Exports = OneAnalog, Ports = [port] });
        bench.Master.Confirm(bench.Master.Next());
        bench.Master.Request("14 3C0206");

        _meter.Set("frequency", 50);
        bench.Advance(999);
        bench.Master.Next().ShouldBe("");
        bench.Advance(9001);

        foreach (var sent in (string[])["F1 82 9000 2002 17 01 00 01 3200", "F1 82 9000 2002 17 01 00 01 3200", ""])
        {
            bench.Master.Next().ShouldBe(sent);
            bench.Advance(60_000);
        }
    }

    [Fact]
    public async Task Only_the_chosen_port_sets_the_time_and_the_meter_asks_again_after_its_period()
    {
        await using var bench = await StartAsync(
            new() { Ports = [new(), new() { Master = 2 }], TimeSyncPort = 1, TimeSyncPeriod = TimeSpan.FromSeconds(30) });

        bench.Master.Request(WriteTime).ShouldBe("C0 81 9004");
        bench.Connect(2).Request(WriteTime).ShouldBe("C0 81 8000");
        bench.Advance(30_000);

        bench.Master.Request("01").Indications().Should().HaveFlag(Indications.NeedTime);
    }

    [Fact]
    public async Task Local_time_from_a_master_reaches_the_meter_as_UTC_and_the_meters_times_go_out_as_local()
    {
        var zone = TimeZoneInfo.CreateCustomTimeZone("East", TimeSpan.FromHours(2), null, null);
        await using var bench = await StartAsync(new() { Exports = OneAnalog, TimeZone = zone });
        bench.Outstation.Time.ToDateTimeOffset().Should().Be(Bench.Epoch.AddHours(2));
        bench.Master.Request("01").Indications().Should().HaveFlag(Indications.NeedTime);

        await bench.RequestAsync(WriteTime);
        _meter.Context.Publish(new Reading("frequency", 50, Time: Bench.Epoch.AddHours(-2)));

        _meter.Commands.Should().Equal(new SetClockCommand(Bench.Epoch.AddHours(-2)));
        bench.Master.ReadAll("200406").ShouldBe("2004 17 01 00 01 3200 00E8665E6F01");
    }

    [Fact]
    public async Task The_transmit_delay_goes_to_the_serial_line()
    {
        var line = new SerialChannel("never-opened");
        var profile = new Pm8000Profile(new() { Ports = [new() { TransmitDelay = TimeSpan.FromMilliseconds(20) }] });

        await using var outstation = new OutstationBuilder().AddChannel(line).UseProfile(profile, _meter).Build();

        line.Settings.MinResponseTime.Should().Be(TimeSpan.FromMilliseconds(20));
    }

    [Fact]
    public void A_fourth_master_is_refused() =>
        new OutstationBuilder().UseProfile(new Pm8000Profile(), _meter).AddMaster(1).AddMaster(2).AddMaster(3).AddMaster(4)
            .Invoking(builder => builder.Build()).Should().Throw<ArgumentException>().WithMessage("*masters is 4; it must be from 0 to 3.");

    private Task<Bench> StartAsync(Pm8000Options settings) => ProfileBench.StartAsync(new Pm8000Profile(settings), _meter);
}
