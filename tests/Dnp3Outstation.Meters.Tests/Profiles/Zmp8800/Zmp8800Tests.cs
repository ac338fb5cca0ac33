using System.Net.Sockets;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Zmp8800;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles.Zmp8800;

public class Zmp8800Tests
{
    private const string AsListed = "03 00 00000000 01000000 00";
    private const string Energy = "energy.active.import";

    private readonly ManualMeter _meter = new();

    [Fact]
    public async Task The_simulated_meter_fills_every_point_from_the_first_moment_and_an_integrity_poll_works()
    {
        await using var bench = await ProfileBench.StartAsync(new Zmp8800Profile(), new SimulatedMeter());

        bench.Master.Request("01 3C0206 3C0306 3C0406 3C0106").ShouldStartWith("C0 81 0000 1E05 00 00 27");
        bench.Read("1E0406 140506").Should().HaveCount(65).And.OnlyContain(p => p.Variation == (p.Group == 30 ? 4 : 5));
        bench.Read("1E0406").Should().OnlyContain(point => point.Value < short.MaxValue);
    }

    [Fact]
    public async Task A_counter_rolls_over_after_nine_nines()
    {
        await using var bench = await StartAsync();

        _meter.Set(Energy, 99_999_999.9);
        bench.Read(20, 5, 20).Value.Should().Be(999_999_999);
        _meter.Set(Energy, 100_000_000.3);

        bench.Read(20, 5, 20).Value.Should().Be(3);
    }

    [Fact]
    public async Task A_value_that_the_meter_has_not_given_goes_out_with_its_flags()
    {
        await using var bench = await StartAsync();

        bench.Master.ReadAll("1405 00 0000").ShouldBe("1401 00 0000 02 00000000");
    }

    [Fact]
    public async Task Reset_energy_clears_every_counter_and_they_count_on()
    {
        await using var bench = await StartAsync();
        _meter.Set((Energy, 1234.5), ("energy.apparent.total.tariff4", 9));

        (await bench.RequestAsync($"05 0C01 17 01 01 {AsListed}"))[^1].Should().Be(0);
        _meter.Set(Energy, 1234.7);

        (bench.Read(20, 5, 19).Value, bench.Read(20, 5, 20).Value).Should().Be((0, 2));
        _meter.Commands.Should().ContainSingle().Which.Should().BeOfType<ResetCommand>().Which.Quantities.Should().HaveCount(25);
    }

    [Fact]
    public async Task Reset_statistic_goes_to_the_meter_and_leaves_the_energies()
    {
        await using var bench = await StartAsync();
        _meter.Set(Energy, 5);

        (await bench.RequestAsync($"05 0C01 17 01 02 {AsListed}"))[^1].Should().Be(0);

        _meter.Commands.Should().ContainSingle().Which.Should().BeOfType<ResetCommand>().Which.Kind.Should().Be(ResetKind.Demand);
        bench.Read(20, 5, 20).Value.Should().Be(50);
    }

    [Theory]
    [InlineData("05 0C01 17 01 01 01 00 00000000 01000000 00", 3)]
    [InlineData("05 0C01 17 01 01 03 01 00000000 01000000 00", 3)]
    [InlineData("05 0C01 17 01 01 03 00 01000000 01000000 00", 3)]
    [InlineData("05 0C01 17 01 01 03 00 00000000 00000000 00", 3)]
    [InlineData($"05 0C01 17 01 00 {AsListed}", 4)]
    [InlineData($"05 0C01 17 01 03 {AsListed}", 4)]
    [InlineData($"06 0C01 17 01 01 {AsListed}", null)]
    [InlineData($"06 0C01 28 0100 0000 {AsListed}", null)]
    public async Task A_control_that_is_not_exactly_as_listed_does_nothing(string request, int? status)
    {
        await using var bench = await StartAsync();
        _meter.Set(Energy, 5);

        bench.Master.Request(request).Select(octet => (int?)octet).LastOrDefault().Should().Be(status);

        _meter.Commands.Should().BeEmpty();
        bench.Read(20, 5, 20).Value.Should().Be(50);
    }

    [Fact]
    public async Task A_read_that_needs_more_than_one_fragment_is_refused()
    {
        await using var bench = await StartAsync();

        bench.Master.Request("01" + string.Concat(Enumerable.Repeat(" 3C0106", 10))).ShouldBe("C0 81 0004");
    }

    [Fact]
    public async Task After_the_switch_the_application_has_the_socket_until_the_outstation_stops()
    {
        var cancel = TestContext.Current.CancellationToken;
        var profile = new Zmp8800Profile
        {
            OnSwitchToModbus = async (stream, stopping) =>
            {
                await stream.WriteAsync("!"u8.ToArray(), stopping);
                await stream.CopyToAsync(stream, stopping);
            },
        };
        var channel = new TcpServerChannel("127.0.0.1:0");
        await using var outstation = new OutstationBuilder().UseProfile(profile, _meter).AddChannel(channel).Build();
        await outstation.StartAsync(cancel);
        using var master = new TcpClient();
        await master.ConnectAsync(channel.LocalEndPoint!, cancel);
        var (line, octets) = (master.GetStream(), new byte[8]);

        await line.WriteAsync(new WireFrame(0xC4, 10, 1, Hex.Parse($"C0 C0 06 0C01 17 01 00 {AsListed}")).ToOctets(), cancel);
        await line.ReadExactlyAsync(octets.AsMemory(0, 1), cancel);
        await line.WriteAsync(Hex.Parse("01 03 0000 0001 840A"), cancel);
        await line.ReadExactlyAsync(octets, cancel);
        await outstation.StopAsync(cancel);

        octets.ShouldBe("01 03 0000 0001 840A");
        (await line.ReadAsync(octets, cancel)).Should().Be(0);
    }

    [Fact]
    public void A_reserved_address_is_refused() =>
        FluentActions.Invoking(() => new OutstationBuilder(65534).UseProfile(new Zmp8800Profile(), _meter))
            .Should().Throw<ArgumentException>().WithMessage("*65534*65519*");

    private Task<Bench> StartAsync() => ProfileBench.StartAsync(new Zmp8800Profile(), _meter);
}
