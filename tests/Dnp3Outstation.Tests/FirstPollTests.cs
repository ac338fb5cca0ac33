using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests;

public sealed class FirstPollTests
{
    [Fact]
    public async Task A_master_polls_confirms_an_event_and_closes_a_breaker()
    {
        AnalogInput volts = null!;
        await using var bench = await Bench.StartAsync(builder =>
        {
            volts = builder.Points.AddAnalogInput(3, "volts", new() { Variation = 2, EventVariation = 4 });
            var breaker = builder.Points.AddBinaryOutput(0, "breaker", new() { ShowsCommands = true });
            builder.OnControl(breaker, (_, _) => new(CommandStatus.Success));
        });
        bench.Outstation.Update(volts, 229.6);

        bench.Master.Ask("C0 01 3C02 06 3C03 06 3C01 06").ShouldBe("""
            E0 81 90 00                          // FIR FIN CON; restart, need time
            2004 17 01 03 01 E600 00E8665E6F01   // g32v4, index 3: online, 230, 2020-01-01
            0A02 00 00 00 02                     // g10v2: restart
            1E02 00 03 03 01 E600                // g30v2
            """);
        bench.Master.Ask("C0 00").ShouldBe("");
        bench.Master.Ask("C1 03 0C01 17 01 00 41 01 64000000 00000000 00").ShouldBe("C1 81 9000 0C01 17 01 00 41 01 64000000 00000000 00");
        bench.Master.Ask("C2 04 0C01 17 01 00 41 01 64000000 00000000 00").ShouldBe("C2 81 9000 0C01 17 01 00 41 01 64000000 00000000 00");
        bench.Master.Ask("C3 01 3C03 06 0A00 06").ShouldBe("C3 81 9000 0A02 00 00 00 81");
    }
}
