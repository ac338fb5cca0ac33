using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Api;

public sealed class StoredChangeTests : Plant
{
    private const string ReadClass2 = "01 3C03 06";

    private MemoryStore _store = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_events_of_a_removed_point_wait_in_the_store_and_come_back_in_order(bool restarts)
    {
        await StartStored();
        var level = Add(8, "level");
        Feed(level, 1);
        Feed(Analogs[0], 2);
        Feed(level, 3);

        Outstation.ChangePoints(new PointMapChange().Remove(level));
        if (restarts)
        {
            await StartStored();
        }

        Outstation.GetOrphanedPoints().Should().ContainSingle().Which.Events.Should().Be(2);
        Add(9, "level");
        var events = Master.Request(ReadClass2);
        events.ShouldBe("E0 81 0000 2002 17 03  09 01 0100  00 01 0200  09 01 0300");
        Master.Confirm(events);
        await Outstation.WaitUntilDurableAsync(Patience.Cancel);
        _store.Load().Events.Should().BeEmpty();
    }

    [Fact]
    public async Task Events_that_come_back_are_not_taken_by_the_confirm_of_a_response_under_way()
    {
        await StartStored();
        var level = Add(8, "level");
        Feed(level, 1);
        Outstation.ChangePoints(new PointMapChange().Remove(level));
        Feed(Analogs[0], 2);
        var sent = Master.Request(ReadClass2);

        Add(8, "level");

        Master.Confirm(sent);
        Master.Request(ReadClass2).ShouldBe("E1 81 0000 2002 17 01  08 01 0100");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_events_and_classes_of_a_removed_master_wait_in_the_store(bool restarts)
    {
        await StartStored();
        Outstation.AddMaster(2);
        Bench.Connect(2).Request("16 3C02 06 1E00 00 01 01");
        Feed(Analogs[0], 1);

        Outstation.RemoveMaster("2");
        if (restarts)
        {
            await StartStored();
        }

        Outstation.AddMaster(2);
        Feed(Analogs[1], 2);
        Bench.Connect(2).Request(ReadClass2).ShouldBe("E0 81 0200 2002 17 01  00 01 0100");
    }

    [Fact]
    public async Task A_point_keeps_its_stored_data_when_a_namesake_comes()
    {
        await StartStored();
        var spare = Add(9, "spare");
        Update(batch =>
        {
            batch.Set(spare, 1);
            batch.SetPointState(spare, "note", [7]);
        });

        var other = Add(8, "spare");

        Outstation.GetPointState(spare, "note").Should().Equal(7);
        Outstation.GetPointState(other, "note").Should().BeNull();
        await StartStored(builder =>
        {
            builder.Points.AddAnalogInput(8, "spare", AnalogOptions);
            builder.Points.AddAnalogInput(9, "spare", AnalogOptions);
        });
        Master.Request(ReadClass2).ShouldBe("E0 81 0000 2002 17 01  09 01 0100");
    }

    [Fact]
    public async Task An_added_counter_gets_its_stored_frozen_value()
    {
        await StartStored();
        Outstation.Update(AddEnergy(), 5, mode: UpdateMode.Initial);
        Master.Request("07 1400 06");

        await StartStored();
        AddEnergy();

        Master.Request("01 1501 00 07 07").ShouldBe("C0 81 0000 1501 00 07 07  01 05000000");

        Counter AddEnergy()
        {
            var change = new PointMapChange();
            var energy = change.Added.AddCounter(7, "energy");
            Outstation.ChangePoints(change);
            return energy;
        }
    }

    private Task StartStored(Action<OutstationBuilder>? configure = null) => Start(builder =>
    {
        _store = _store.Copy();
        configure?.Invoke(builder);
        builder.UseStore(_store);
    });

    private AnalogInput Add(int index, string name)
    {
        var change = new PointMapChange();
        var point = change.Added.AddAnalogInput(index, name, AnalogOptions);
        Outstation.ChangePoints(change);
        return point;
    }
}
