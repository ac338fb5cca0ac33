using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Sqlite.Tests;

public sealed class PersistenceTests : StoredPlant
{
    [Fact]
    public async Task Each_master_gets_its_unconfirmed_events_in_order_after_a_restart_and_newer_ones_behind_them()
    {
        await Start();
        Outstation.Update(Volts, 1);
        await Durable();
        Master.ReadAll("3C03 06");
        Outstation.Update(Label, "AB"u8.ToArray());
        Outstation.Update(Volts, double.NaN, Quality.CommLost, new Timestamp(5));

        await Start();
        Outstation.Update(Volts, 3);
        const string Later = $"6F02 17 01 01 4142  2004 28 0200 2C01 24 0000 050000000000  2C01 01 0300 {T0}";
        Master.ReadAll("3C03 06 3C04 06").ShouldBe(Later);
        Bench.Connect(2).ReadAll("3C03 06 3C04 06").ShouldBe($"2004 28 0100 2C01 01 0100 {T0}  {Later}");

        await Start();
        Master.Request("01").ShouldBe("C0 81 0000");
    }

    [Fact]
    public async Task Frozen_values_deadbands_classes_overflow_and_the_applications_values_survive()
    {
        await Start(OneEventEach);
        WriteSettings();
        await Start(OneEventEach);
        ExpectSettings();
    }

    [Theory]
    [InlineData("format-1.db")]
    [InlineData("format-2.db")]
    public async Task A_file_of_each_format_opens_whole(string fixture)
    {
        // Each was written by WriteSettings when its format was new. They must never be made again.
        UseFixture(fixture);
        await Start(OneEventEach);
        await Start(OneEventEach);
        ExpectSettings();
        Outstation.GetStatus().Masters[1].QueuedEvents.Should().Be(2);
    }

    [Fact]
    public async Task A_kill_before_the_first_commit_after_an_upgrade_loses_nothing()
    {
        UseFixture("format-1.db");
        await Start(OneEventEach);
        await StartAfterKill(OneEventEach);
        ExpectSettings();
    }

    [Fact]
    public async Task A_backup_can_take_the_place_of_the_database_after_a_stop()
    {
        await Start();
        Outstation.Update(Volts, 1);
        await Stop();
        File.Delete(Database);
        UseFixture("format-1.db");
        await Start(OneEventEach);
        ExpectSettings();

        await Stop();
        File.Delete(Database);
        await Start();
        Master.Request("01").ShouldBe("C0 81 0000");
    }

    [Fact]
    public async Task A_backlog_beyond_a_smaller_buffer_is_kept_and_so_are_the_events_of_a_master_that_is_gone()
    {
        await Start(builder => builder.AddMaster(3));
        Array.ForEach([1, 2, 3], value => Outstation.Update(Volts, value));

        await Start(OneEventEach);
        Master.ReadAll("2002 06").ShouldBe("2002 28 0300 2C01 01 0100 2C01 01 0200 2C01 01 0300");
        Bench.Log.Lines.Should().ContainMatch("*3 events*master \"3\"*");

        await Start(builder => builder.AddMaster(3));
        Outstation.GetStatus().Masters.Select(master => master.QueuedEvents).Should().Equal(0, 3, 3);
    }

    [Fact]
    public async Task Changes_gather_for_the_interval_and_a_batch_is_never_split()
    {
        var commits = await StartCounting();
        var batch = new UpdateBatch();
        batch.Set(Volts, 1);
        batch.SetState("place", [1]);
        Outstation.Update(batch);
        Bench.Advance(1999);
        Outstation.Update(Volts, 2);
        commits.Should().BeEmpty();
        Bench.Advance(1);
        commits.Should().Equal((4, 1));

        Outstation.Update(Volts, 3);
        await Durable();
        Bench.Advance(60_000);
        commits.Should().Equal((4, 1), (2, 0));
    }

    [Fact]
    public async Task A_value_that_can_wait_starts_no_commit_for_five_minutes_and_goes_with_any_other()
    {
        var commits = await StartCounting();
        for (var second = 0; second < 300; second++)
        {
            commits.Should().BeEmpty();
            Keep((byte)second, canWait: true);
            Bench.Advance(1000);
        }

        commits.Should().Equal((0, 1));
        Keep(1, canWait: true);
        Outstation.Update(Volts, 1);
        Bench.Advance(2000);
        commits.Should().Equal((0, 1), (2, 1));

        Keep(2, canWait: true);
        Keep(2, canWait: false);
        Bench.Advance(2000);
        commits.Should().HaveCount(3);

        Keep(3, canWait: true);
        await Stop();
        commits.Should().HaveCount(4);
    }

    [Fact]
    public async Task Keeping_a_points_value_allocates_nothing_between_commits()
    {
        await Start();
        var batch = new UpdateBatch();
        Allocations.InSteadyState(round =>
        {
            batch.Clear();
            batch.SetPointState(Energy, "count", [(byte)round], canWait: true);
            Outstation.Update(batch);
        }).Should().Be(0);
    }

    [Fact]
    public async Task Polls_are_answered_while_a_commit_waits_for_the_disk()
    {
        using var entered = new SemaphoreSlim(0);
        using var disk = new ManualResetEventSlim();
        await Start(builder => builder.UseStore(new HookedStore(_ =>
        {
            entered.Release();
            disk.Wait();
        })));
        Outstation.Update(Volts, 1);
        var durable = Task.Run(Durable, TestContext.Current.CancellationToken);
        await entered.WaitAsync(TestContext.Current.CancellationToken);

        Master.Request("01 2002 06").ShouldBe("E0 81 0000 2002 28 0100 2C01 01 0100");
        Durable().IsCompleted.Should().BeFalse();
        disk.Set();
        await durable;
    }

    private static void OneEventEach(OutstationBuilder builder) =>
        builder.ConfigureMasters(master => master with { Events = new() { Capacity = 1 } });

    private async Task<List<(int Events, int Values)>> StartCounting()
    {
        List<(int, int)> commits = [];
        var store = new HookedStore(changes => commits.Add((changes.Added.Count, changes.Values.Count)));
        await Start(builder => builder.UseStore(store, TimeSpan.FromSeconds(2)));
        await Durable();
        commits.Clear();
        return commits;
    }

    private void Keep(byte value, bool canWait)
    {
        var batch = new UpdateBatch();
        batch.SetState("extreme", [value], canWait);
        Outstation.Update(batch);
    }

    private void WriteSettings()
    {
        var batch = new UpdateBatch();
        batch.Set(Energy, 500);
        batch.Set(Volts, 1);
        batch.Set(Volts, 2);
        batch.Set(Label, "Z"u8.ToArray());
        batch.SetState("place'; DROP TABLE state; --", [1, 2]);
        Outstation.Update(batch);
        Master.Request("07 1400 06");
        Master.Request("02 2201 28 0100 2C01 0A00");
        Master.Request("16 3C02 06 1400 06");
    }

    private void ExpectSettings()
    {
        Outstation.GetState("place'; DROP TABLE state; --").Should().Equal(1, 2);
        Outstation.Update(Energy, 7);
        Master.Request("01 3C02 06 3C03 06 3C04 06 1505 06 2201 06").ShouldBe($"""
            E0 81 0008                             // overflow
            2004 28 0100 2C01 01 0200 {T0}         // the event that was left
            6F01 17 01 01 5A
            1605 17 01 00 01 07000000 {T0}         // the counter has a class now
            1505 00 00 00 01 F4010000 {T0}         // frozen at 500
            2201 01 2C01 2C01 0A00                 // the deadband
            """);
    }
}
