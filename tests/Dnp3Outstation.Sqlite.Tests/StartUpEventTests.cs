using Dnp3Outstation.Events;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Sqlite.Tests;

/// <summary>The buffer has room for three events of the analog, which take 10 octets each where octets are counted.</summary>
public sealed class StartUpEventTests : StoredPlant
{
    [Theory]
    [InlineData(EventBufferPolicy.PerType, 3)]
    [InlineData(EventBufferPolicy.SharedPool, 3)]
    [InlineData(EventBufferPolicy.PerClassOctets, 30)]
    public async Task They_take_no_room_from_the_backlog_or_from_later_events(EventBufferPolicy policy, int capacity)
    {
        await StartWith(policy, capacity);
        Feed(1, 2);

        await StartWith(policy, capacity);
        Outstation.Update(Volts, 0, Quality.CommLost);
        Feed(2, 3);
        Master.Request("01 2002 06").ShouldBe("""
            E0 81 0000 2002 28 0500
            2C01 01 0100  2C01 01 0200   // stored
            2C01 04 0000  2C01 01 0200   // the start-up
            2C01 01 0300
            """);

        Feed(4);
        Outstation.GetStatus().Masters[0].LostEvents.Should().Be(1);
    }

    [Fact]
    public async Task Endless_restarts_neither_push_the_backlog_out_nor_fill_the_disk()
    {
        await StartWith(EventBufferPolicy.PerType, 3);
        Feed(1, 2, 3);
        for (var restart = 0; restart < 8; restart++)
        {
            await StartWith(EventBufferPolicy.PerType, 3);
            Feed(3);
        }

        Outstation.GetStatus().Masters[0].QueuedEvents.Should().Be(7);
        Master.Request("01 2002 07 03").ShouldBe("E0 81 0408 2002 28 0300 2C01 01 0100 2C01 01 0200 2C01 01 0300");
    }

    private Task StartWith(EventBufferPolicy policy, int capacity) =>
        Start(builder => builder.ConfigureMasters(master => master with { Events = new() { Policy = policy, Capacity = capacity } }));

    private void Feed(params double[] values) => Array.ForEach(values, value => Outstation.Update(Volts, value));
}
