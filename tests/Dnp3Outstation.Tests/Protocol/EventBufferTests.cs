using Dnp3Outstation.Events;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class EventBufferTests : Plant
{
    private Task StartBuffer(EventBufferOptions events) => StartWithMaster(master => master with { Events = events });

    [Fact]
    public async Task A_full_buffer_drops_its_oldest_and_overflow_stays_until_a_confirm_makes_room_there()
    {
        await StartBuffer(new() { Capacity = 2 });
        Feed(Analogs[0], 1, 2);
        Master.Ask("C0 01").ShouldBe("C0 81 0400");
        Feed(Analogs[0], 3);
        Feed(Binaries[0], true);

        Master.ReadAll("3C02 06");
        Master.Ask("C1 01 3C03 07 01").ShouldBe("E1 81 0408 2002 17 01 00 01 0200");
        Master.Send("C1 00");
        Master.Ask("C2 01").ShouldBe("C2 81 0400");
        Outstation.GetStatus().Masters[0].Should().BeEquivalentTo(new { LostEvents = 1, ConfirmedEvents = 2, QueuedEvents = 1 });
    }

    [Fact]
    public async Task A_buffer_of_size_0_is_not_full()
    {
        await StartBuffer(new() { CapacityByType = new Dictionary<PointType, int> { [PointType.AnalogInput] = 0 } });
        Feed(Analogs[0], 1, 2);
        Feed(Binaries[0], true);
        Master.Ask($"C0 {ReadEvents}").ShouldBe("E0 81 0000 0201 17 01 00 81");
    }

    [Fact]
    public async Task An_event_dropped_in_flight_does_not_make_the_confirm_remove_a_newer_one_or_hide_the_loss()
    {
        await StartBuffer(new() { Capacity = 2 });
        Feed(Analogs[0], 1);
        Master.Ask("C0 01 3C03 06").ShouldBe("E0 81 0000 2002 17 01 00 01 0100");
        Feed(Analogs[0], 2, 3, 4);
        Master.Send("C0 00");
        Master.Ask("C1 01 3C03 06").ShouldBe("E1 81 0008 2002 17 02 00 01 0300 00 01 0400");
        Master.Send("C1 00");
        Master.Ask("C2 01").ShouldBe("C2 81 0000");
    }

    [Fact]
    public async Task A_class_of_128_octets_holds_ten_events_of_eleven()
    {
        AnalogOptions = new() { EventVariation = 3 };
        await StartBuffer(new() { Policy = EventBufferPolicy.PerClassOctets, Capacity = 128 });
        Feed(Analogs[0], 1, 2, 3, 4, 5, 6, 7, 8, 9, 10);
        Feed(Binaries[0], true);
        Master.Ask("C0 01").ShouldBe("C0 81 0600");
        Feed(Analogs[0], 11);
        Master.Ask("C1 01 3C03 06").ShouldStartWith("E1 81 0208 2003 17 0A 00 01 02000000");
    }

    [Fact]
    public async Task In_a_pool_a_busy_point_cannot_take_a_quiet_points_share()
    {
        await StartBuffer(new() { Policy = EventBufferPolicy.SharedPool, Capacity = 5, GuaranteedPerPoint = 1 });
        Feed(Analogs[1], 100);
        Feed(Binaries[0], true, false);
        Feed(Analogs[0], 1, 2, 3, 4, 5, 6);
        Master.ReadAll("3C02 06 3C03 06").ShouldBe("2002 17 01 01 01 6400  0201 17 01 00 01  2002 17 03 00 01 0400 00 01 0500 00 01 0600");
    }

    [Fact]
    public async Task The_room_for_events_is_that_of_the_fullest_master()
    {
        await Start(
            builder => builder.ConfigureMasters(master => master with { Events = new() { Capacity = 5 } }).AddMaster(1).AddMaster(2));
        Feed(Analogs[0], 1, 2);
        Master.ReadAll("3C03 06");
        Outstation.GetEventRoom(PointType.AnalogInput).Should().Be(3);
        Outstation.GetEventRoom(PointType.Counter).Should().Be(5);
    }
}
