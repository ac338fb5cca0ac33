using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Sqlite.Tests;

/// <summary>
/// The tool of release 0.1.0 wrote this fixture. Analog 1 "amps" became 12 and was given the deadband 5. Counter 1 "export" was frozen at
/// 60, and counter 3 "pulses" at 103 and assigned to class 1. That release would then show the 60 as counter 0's.
/// </summary>
public sealed class MigrationTests : ListedPlant
{
    public MigrationTests() => UseFixture("format-1-tool.db");

    [Fact]
    public async Task Frozen_values_come_back_at_their_own_indices()
    {
        await StartList(first: 0);
        Master.ReadAll("1502 06").ShouldBe("1502 00 00 01 02 0000 01 3C00  1502 00 03 03 01 6700");
    }

    [Fact]
    public async Task The_file_gets_the_small_pages_of_a_new_one()
    {
        await StartList(first: 0);
        await Stop();
        File.ReadAllBytes(Database)[16..20].ShouldBe("0200 02 02  // SQLite's header: the page size, and WAL mode");
    }

    [Fact]
    public async Task After_one_start_everything_follows_its_point()
    {
        await StartList(first: 0);
        await StartList(first: 16);
        Master.ReadAll("2002 06 1502 06 2201 06")
            .ShouldBe("2002 17 01 11 01 0C00  1502 00 10 11 02 0000 01 3C00  1502 00 13 13 01 6700  2201 00 10 11 0000 0500");
        Outstation.Update(CounterAt(19), 104);
        Master.ReadAll("3C02 06").ShouldBe($"1605 17 01 13 01 68000000 {T0}");
    }

    [Fact]
    public async Task Data_at_an_index_that_has_no_point_is_kept_for_a_rename()
    {
        await StartList(first: 16);
        Outstation.GetOrphanedPoints().Select(gone => gone.Name).Should().BeEquivalentTo("AnalogInput 1", "Counter 1", "Counter 3");
        Master.ReadAll("2002 06").Should().BeEmpty();
        await StartList(first: 16, builder => builder.RenameStoredPoint("AnalogInput 1", "amps"));
        Master.ReadAll("2002 06").ShouldBe("2002 17 01 11 01 0C00");
    }

    private Task StartList(int first, Action<OutstationBuilder>? configure = null) => StartPoints(
        points =>
        {
            points.AddAnalogInput(first, "volts");
            points.AddAnalogInput(first + 1, "amps");
            points.AddCounter(first, "import", new() { Class = EventClass.None });
            points.AddCounter(first + 1, "export", new() { Class = EventClass.None });
            points.AddCounter(first + 3, "pulses", new() { Class = EventClass.None });
        },
        configure);
}
