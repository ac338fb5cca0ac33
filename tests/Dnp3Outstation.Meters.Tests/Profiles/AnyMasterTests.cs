using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Profiles.Zmp8800;
using Dnp3Outstation.Meters.Tests.Support;

namespace Dnp3Outstation.Meters.Tests.Profiles;

/// <summary>The ZMP8800+ and the PM8000 answer any master unless one is configured.</summary>
public sealed class AnyMasterTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Giving_a_master_an_address_shuts_the_others_out(bool isPm8000)
    {
        (await AnsweredAsync(Profile(), builder => builder.ConfigureMasters(master => master with { Name = "x" }))).Should().HaveCount(3);
        (await AnsweredAsync(Profile(), builder => builder.AddMaster(7))).Should().Equal(7);
        (await AnsweredAsync(Profile(), builder => builder.ConfigureMasters(master => master with { Address = 1 }))).Should().Equal(1);
        (await AnsweredAsync(Profile(), builder => builder.AddMaster(7, master => master with { AnswerAny = true }))).Should().HaveCount(3);

        MeterProfile Profile() => isPm8000 ? new Pm8000Profile() : new Zmp8800Profile();
    }

    [Fact]
    public async Task A_PM8000_port_answers_any_master_unless_it_names_one()
    {
        (await AnsweredAsync(Ports(new Pm8000Port()))).Should().Equal(1, 7, 100);
        (await AnsweredAsync(Ports(new Pm8000Port { Master = 7 }))).Should().Equal(7);
        (await AnsweredAsync(Ports(new() { Master = 7 }, new() { Master = 1 }))).Should().Equal(1, 7);
        (await AnsweredAsync(Ports(new() { Master = 7 }, new()))).Should().Equal(1, 7, 100);

        static Pm8000Profile Ports(params Pm8000Port[] ports) => new(new() { Ports = ports });
    }

    private static async Task<int[]> AnsweredAsync(MeterProfile profile, Action<OutstationBuilder>? configure = null)
    {
        await using var bench = await ProfileBench.StartAsync(profile, new ManualMeter(), configure);
        int[] masters = [1, 7, 100];
        return Array.FindAll(masters, address => bench.Connect(address).Request("01 3C02 06").Length > 0);
    }
}
