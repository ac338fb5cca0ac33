using Dnp3Outstation.Authentication;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Api;

public sealed class ChangePointsTests : Plant
{
    private const string ReadAnalogs = "01 1E02 06", ReadClass2 = "01 3C03 06";

    [Fact]
    public async Task The_other_points_keep_their_handles_values_and_events_and_the_master_sees_a_restart()
    {
        await Start(builder => builder.Configure(options => options with { ReportRestart = true }));
        Master.Request("02 5001 00 07 07 00").ShouldBe("C0 81 0000");
        Feed(Analogs[0], 4);
        Feed(Analogs[2], 5);
        var change = new PointMapChange().Remove(Analogs[0]);
        var flow = change.Added.AddAnalogInput(4, "flow", AnalogOptions);

        Outstation.ChangePoints(change);

        Master.Request(ReadAnalogs).ShouldBe("C1 81 8400 1E02 00 01 04  01 0000  01 0500  01 0000  02 0000");
        Update(batch =>
        {
            batch.Set(flow, 7);
            batch.Set(Analogs[1], 6);
        });
        Master.Request(ReadClass2).ShouldBe("E2 81 8000 2002 17 03  02 01 0500  04 01 0700  01 01 0600");
        Outstation.Points.OfType<AnalogInput>().Should().Equal(Analogs[1], Analogs[2], Analogs[3], flow);
        Bench.Log.Lines.Should().ContainMatch("Warning*1 queued events are dropped*");
    }

    [Fact]
    public async Task A_point_in_the_place_of_a_removed_one_gets_nothing_of_it_and_the_old_handle_is_refused()
    {
        await Start();
        Feed(Analogs[0], 4);
        var change = new PointMapChange().Remove(Analogs[0]);
        change.Added.AddAnalogInput(0, options: AnalogOptions);
        Outstation.ChangePoints(change);

        Assert.Throws<ArgumentException>(() => Feed(Analogs[0], 5));
        Assert.Throws<ArgumentException>(() => Update(batch =>
        {
            batch.Set(Analogs[1], 1);
            batch.Set(Analogs[0], 1);
        }));
        Master.Request(ReadClass2 + " 1E02 00 00 01").ShouldBe("C0 81 0000 1E02 00 00 01  02 0000  01 0000");
    }

    [Fact]
    public async Task A_point_that_is_declared_again_under_its_name_takes_its_value_and_events_to_the_new_index()
    {
        AnalogInput level = null!;
        await Start(builder => level = builder.Points.AddAnalogInput(9, "level", AnalogOptions));
        Feed(level, 4);
        var change = new PointMapChange().Remove(level);
        var moved = change.Added.AddAnalogInput(7, "level", AnalogOptions);
        Outstation.ChangePoints(change);

        Outstation.Read(moved).Value.Should().Be(4);
        Master.Request(ReadClass2).ShouldBe("E0 81 0000 2002 17 01  07 01 0400");
    }

    [Fact]
    public async Task Frozen_values_deltas_classes_and_deadbands_stay_with_their_points()
    {
        await Start();
        Master.Request("16 3C02 06 1400 00 01 01").ShouldBe("C0 81 0000");
        Master.Request("02 2201 17 01 02 0A00").ShouldBe("C1 81 0000");
        Outstation.Update(Counters[1], 10, mode: UpdateMode.Initial);
        Master.Request("07 1400 06").ShouldBe("C2 81 0000");
        var delta = Master.Request("01 1403 00 01 01");
        delta.ShouldBe("E3 81 0000 1403 00 01 01  01 0A000000");

        Outstation.ChangePoints(new PointMapChange().Remove(Counters[0]).Remove(Analogs[0]));

        Master.Confirm(delta);
        Feed(Counters[1], 13);
        Feed(Analogs[2], 9);
        Master.Request("01 1403 06 1501 06").ShouldBe("E4 81 0200 1403 00 01 01  01 03000000  1501 00 01 01  01 0A000000");
    }

    [Fact]
    public async Task The_confirm_of_events_sent_before_a_change_removes_those_and_no_others()
    {
        await Start();
        Feed(Analogs[0], 1);
        Feed(Analogs[1], 2);
        var sent = Master.Request(ReadClass2);
        Feed(Analogs[1], 3);

        Outstation.ChangePoints(new PointMapChange().Remove(Analogs[0]));

        Master.Confirm(sent);
        Master.Request(ReadClass2).ShouldBe("E1 81 0000 2002 17 01  01 01 0300");
    }

    [Fact]
    public async Task A_response_of_several_fragments_ends_with_the_values_that_it_began_with()
    {
        AnalogCount = 15;
        await StartWithMaster(master => master with { MaxResponseSize = 50 });
        Outstation.Update(Analogs[14], 7, mode: UpdateMode.Initial);

        // Behind the two headers, of 4 and 5 octets, there is room for 13 objects.
        var first = Master.Request(ReadAnalogs);
        first[..9].ShouldBe("A0 81 0000 1E02 00 00 0C");
        Outstation.ChangePoints(new PointMapChange().Remove(Analogs[0]).Remove(Analogs[13]));
        Outstation.Update(Analogs[14], 8, mode: UpdateMode.Initial);

        Master.Confirm(first);
        Master.Next().ShouldBe("41 81 0000 1E02 00 0D 0E  01 0000  01 0700");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_unsolicited_response_is_not_repeated_after_a_change_but_its_confirm_counts(bool isConfirmed)
    {
        await Start(builder => builder.Configure(options => options with { ReportRestart = true })
            .ConfigureMasters(master => master with { Unsolicited = new() { Enabled = true, HoldCount = 1 } }));
        Master.Confirm(Master.Next());
        Master.Request("02 5001 00 07 07 00");
        Master.Request("14 3C03 06");
        Feed(Analogs[1], 2);
        var sent = Master.Next();
        sent.ShouldBe("F1 82 0000 2002 17 01  01 01 0200");

        Outstation.ChangePoints(new PointMapChange().Remove(Analogs[0]));

        if (isConfirmed)
        {
            Master.Confirm(sent);
        }
        else
        {
            Bench.Advance(5000);
        }

        Master.Next().ShouldBe(isConfirmed ? "F2 82 8000" : "F2 82 8400");
    }

    [Fact]
    public async Task A_selection_does_not_outlast_a_change()
    {
        await Start();
        Master.Request($"03 {Crob(0)}").ShouldBe($"C0 81 0000 {Crob(0)}");
        Outstation.ChangePoints(new PointMapChange().Remove(Analogs[0]));
        Master.Request($"04 {Crob(0)}").ShouldBe($"C1 81 0000 {Crob(0, status: "02")}");
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task A_challenged_request_does_not_outlast_a_change()
    {
        var users = new AuthenticationOptions { Users = [new() { Number = 1, UpdateKey = SecretKey.Generate() }] };
        await StartWithMaster(master => master with { Authentication = users });
        Master.Ask($"C0 05 {Crob(0)}")[..2].ShouldBe("C0 83");
        Master.Ask("C1 01").Should().BeEmpty("the challenge waits for its reply");

        Outstation.ChangePoints(new PointMapChange().Remove(Analogs[0]));

        Master.Ask("C2 01")[..2].ShouldBe("C2 81");
    }

    [Fact]
    public async Task A_running_control_is_answered_and_a_waiting_one_does_not_reach_the_output_in_its_place()
    {
        var running = new TaskCompletionSource<CommandStatus>();
        Operate = (_, _) => new(running.Task);
        await Start(builder => builder.AddMaster(1).AddMaster(2));
        var second = Bench.Connect(2);
        Master.Send($"C0 05 {Crob(0)}");
        second.Send($"C0 05 {Crob(0)}");
        var change = new PointMapChange().Remove(Outstation.Points.Find(PointType.BinaryOutput, 0)!);
        var pumped = 0;
        change.OnControl(change.Added.AddBinaryOutput(0, "pump"), (_, _) =>
        {
            pumped++;
            return new(CommandStatus.Success);
        });

        Outstation.ChangePoints(change);
        running.SetResult(CommandStatus.Success);

        (await Master.NextAsync()).ShouldBe($"C0 81 0000 {Crob(0)}");
        (await second.NextAsync()).ShouldBe($"C0 81 0000 {Crob(0, status: "04")}");
        pumped.Should().Be(0);
        Master.Send($"C1 05 {Crob(0)}");
        (await Master.NextAsync()).ShouldBe($"C1 81 0000 {Crob(0)}");
        pumped.Should().Be(1);
        Operated.Should().ContainSingle();
    }

    [Fact]
    public async Task A_new_output_without_a_handler_does_not_get_that_of_the_removed_one()
    {
        await Start();
        var change = new PointMapChange().Remove(Outstation.Points.Find(PointType.BinaryOutput, 0)!);
        change.Added.AddBinaryOutput(0, "pump");
        Outstation.ChangePoints(change);
        Master.Request($"05 {Crob(0)}").ShouldBe($"C0 81 0000 {Crob(0, status: "04")}");
    }

    [Fact]
    public async Task A_clear_whose_handler_is_running_clears_the_counters_that_are_left()
    {
        var accepted = new TaskCompletionSource<bool>();
        await Start(builder => builder.OnClear((_, _) => new(accepted.Task)));
        Outstation.Update(Counters[1], 10, mode: UpdateMode.Initial);
        Master.Send("C0 09 1400 06");

        Outstation.ChangePoints(new PointMapChange().Remove(Counters[0]));
        accepted.SetResult(true);

        await Master.NextAsync();
        Master.Ask("C1 01 1401 06 1501 06").ShouldBe("C1 81 0800 1401 00 01 01  01 00000000  1501 00 01 01  01 0A000000");
    }

    [Fact]
    public async Task The_freeze_schedule_takes_in_a_new_counter()
    {
        await StartWith(options => options with { FreezeSchedule = new() { Interval = TimeSpan.FromMinutes(1) } });
        var change = new PointMapChange().Remove(Counters[0]).Remove(Counters[1]);
        var energy = change.Added.AddCounter(5);
        Outstation.ChangePoints(change);
        Outstation.Update(energy, 3, mode: UpdateMode.Initial);
        Bench.Advance(60_000);
        Master.Request("01 1501 06").ShouldBe("C0 81 0000 1501 00 05 05  01 03000000");
    }

    [Fact]
    public async Task A_change_that_is_refused_changes_nothing()
    {
        await Start(builder => builder.Configure(options => options with { LocalSwitch = new() { Index = 3 } })
            .ConfigureMasters(master => master with { MaxResponseSize = 100 }));
        var before = Outstation.Points;
        Refused(change => change.Added.AddAnalogInput(1), "*index is taken*");
        Refused(change => change.Remove(new PointMap().AddCounter(0)), "*not among this outstation's points*");
        Refused(change => change.Remove(Binaries[3]), "*LocalSwitch*");
        Refused(change => change.Added.AddOctetString(0), "*MaxResponseSize*");
        Refused(change => change.OnControl(new PointMap().AddBinaryOutput(0), (_, _) => default), "*has a handler*");
        Outstation.Points.Should().BeSameAs(before);
        Feed(Analogs[0], 1);
        Master.Request(ReadClass2).ShouldBe("E0 81 0000 2002 17 01  00 01 0100");

        void Refused(Action<PointMapChange> fill, string message)
        {
            var change = new PointMapChange().Remove(Analogs[0]);
            fill(change);
            Outstation.Invoking(same => same.ChangePoints(change)).Should().Throw<ArgumentException>().WithMessage(message);
        }
    }

    [Fact]
    public async Task Outstations_that_share_a_map_are_changed_one_by_one_and_share_the_new_handles()
    {
        var map = new PointMap();
        var level = map.AddAnalogInput(5, "level", AnalogOptions);
        await using Bench first = await Sharing(), second = await Sharing(), unchanged = await Sharing();
        var change = new PointMapChange();
        var flow = change.Added.AddAnalogInput(4, "flow", AnalogOptions);
        var batch = new UpdateBatch();
        batch.Set(level, 1, mode: UpdateMode.Initial);
        batch.Set(flow, 2, mode: UpdateMode.Initial);

        first.Outstation.ChangePoints(change);
        second.Outstation.ChangePoints(change);

        foreach (var bench in (Bench[])[first, second])
        {
            bench.Outstation.Update(batch);
            bench.Master.Request(ReadAnalogs).ShouldBe("C0 81 9000 1E02 00 04 05  01 0200  01 0100");
        }

        Assert.Throws<ArgumentException>(() => unchanged.Outstation.Update(batch));
        unchanged.Outstation.Update(level, 3, mode: UpdateMode.Initial);
        unchanged.Master.Request(ReadAnalogs).ShouldBe("C0 81 9000 1E02 00 05 05  01 0300");

        Task<Bench> Sharing() => Bench.StartAsync(builder => builder.Points = map);
    }

    [Fact]
    public async Task A_map_takes_points_until_the_start_whether_or_not_a_master_has_polled()
    {
        var builder = new OutstationBuilder().AddChannel(new MemoryChannel());
        builder.Points.AddCounter(0);
        await using var outstation = builder.Build();
        var late = builder.Points.AddCounter(1);
        await outstation.StartAsync(Patience.Cancel);

        outstation.Points.Invoking(map => map.AddCounter(2)).Should().Throw<InvalidOperationException>().WithMessage("*ChangePoints*");
        outstation.Update(late, 5);
        outstation.Read(late).Value.Should().Be(5);
    }

    [Fact]
    public async Task Updates_allocate_nothing_after_a_change()
    {
        await Start();
        var change = new PointMapChange();
        var flow = change.Added.AddAnalogInput(4);
        Outstation.ChangePoints(change);
        var batch = new UpdateBatch();
        UpdateBoth();
        var before = GC.GetAllocatedBytesForCurrentThread();
        UpdateBoth();
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().Be(0);

        void UpdateBoth()
        {
            batch.Clear();
            batch.SetNumber(flow, 1);
            batch.SetNumber(Analogs[0], 1);
            Outstation.Update(batch);
        }
    }
}
