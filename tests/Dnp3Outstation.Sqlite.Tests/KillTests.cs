using Dnp3Outstation.Endurance;

namespace Dnp3Outstation.Sqlite.Tests;

public sealed class KillTests : StoredPlant
{
    [Fact]
    public async Task No_durable_event_is_lost_over_ten_rounds_of_kill_9()
    {
        using var report = new StringWriter();
        await new KillRounds(Folder, seed: 1815, report).RunAsync(rounds: 10);
        report.ToString().Should().MatchRegex(@"10 kills.* [1-9]\d* events reported durable, [1-9]\d* delivered");
    }
}
