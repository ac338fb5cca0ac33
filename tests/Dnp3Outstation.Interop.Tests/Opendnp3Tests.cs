using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Interop.Tests;

/// <summary>Replays conversations with opendnp3's master. The same octets as it accepted then mean the same readings now.</summary>
public sealed class Opendnp3Tests
{
    // The variations of points' data that the master can read.
    private static readonly (int Group, int[] Variations)[] Known =
    [
        (1, [1, 2]), (2, [1, 2, 3]), (3, [1, 2]), (4, [1, 2, 3]), (10, [1, 2]), (11, [1, 2]), (13, [1, 2]), (20, [1, 2, 5, 6]),
        (21, [1, 2, 5, 6, 9, 10]), (22, [1, 2, 5, 6]), (23, [1, 2, 5, 6]), (30, [1, 2, 3, 4, 5, 6]), (32, [1, 2, 3, 4, 5, 6, 7, 8]),
        (40, [1, 2, 3, 4]), (42, [1, 2, 3, 4, 5, 6, 7, 8]), (43, [1, 2, 3, 4, 5, 6, 7, 8]), (110, [0]), (111, [0]),
    ];

    [Theory]
    [InlineData("opendnp3-tcp", "LAN_TIME_SYNC")]
    [InlineData("opendnp3-serial", "NON_LAN_TIME_SYNC")]
    public async Task The_master_starts_up_polls_hears_events_and_operates(string name, string timeSync)
    {
        var conversation = await ReplayAsync(name);

        conversation.Tasks.Should().Contain(
            ["DISABLE_UNSOLICITED", "CLEAR_RESTART", "STARTUP_INTEGRITY_POLL", timeSync, "ENABLE_UNSOLICITED"]);
        conversation.Readings.Select(reading => reading.Group).Distinct().Should().BeEquivalentTo(Known.Select(row => row.Group));
        var fillers = conversation.Readings.Where(reading => reading.Index >= Plant.FirstFiller).Select(reading => reading.Index);
        fillers.Distinct().Should().Equal(Enumerable.Range(Plant.FirstFiller, conversation.Fillers));
    }

    [Fact]
    public async Task The_master_reads_every_variation_that_it_knows() =>
        (await ReplayAsync("opendnp3-tcp-variations")).Readings.Select(reading => (reading.Group, reading.Variation)).Distinct()
            .Should().BeEquivalentTo(Known.SelectMany(row => row.Variations.Select(variation => (row.Group, variation))));

    private static async Task<Conversation> ReplayAsync(string name)
    {
        var conversation = new Conversation(name);
        await using var bench = await Bench.StartAsync(conversation.Configure);
        var line = bench.Master.Connection;
        var path = Path.Combine(SharedFolder.RepositoryRoot, "tests", "Dnp3Outstation.Interop.Tests", "Conversations", name + ".frames");
        foreach (var (at, text) in File.ReadLines(path).Index())
        {
            switch (text)
            {
                case ['#', ' ', .. var note]:
                    conversation.Follow(note, bench.Outstation, bench.Time);
                    break;
                case ['>', ' ', .. var sent]:
                    line.Write(Hex.Parse(sent));
                    break;
                case ['<', ' ', .. var expected]:
                    Hex.Format(line.TakeFrame()?.ToOctets() ?? []).Should().Be(expected, $"line {at + 1} of {name}.frames has it");
                    break;
            }
        }

        line.TakeFrames().Should().BeEmpty();
        bench.Log.Lines.Should().NotContain(entry => entry.StartsWith("Warning") || entry.StartsWith("Error"));
        return conversation;
    }
}
