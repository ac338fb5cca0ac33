using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Tests.Api;

public sealed class LoggingTests : Plant
{
    [Fact]
    public async Task The_trace_shows_frames_and_decoded_objects_in_both_directions()
    {
        await Start();
        Bench.Log.Minimum = LogLevel.Trace;
        Feed(Analogs[2], -5);
        Master.Request("01 1E02 00 02 02");
        Bench.Log.Lines.Should().ContainMatch("Trace: > UnconfirmedUserData from 1 to 10: 05 64 0D C4 0A 00 01 00*")
            .And.ContainMatch("Debug: > *Read FIR FIN seq 0")
            .And.ContainMatch("Debug: < *g30v2 Analog input, 16-bit, with flags; qualifier 00, 2 to 2")
            .And.ContainMatch("Debug: < *[2] -5 (Online)");
    }

    [Fact]
    public async Task A_flood_of_faults_is_cut_to_the_limit_and_counted()
    {
        await StartWith(options => options with { LogLinesPerSecond = 5 });
        for (var n = 0; n < 100; n++)
        {
            Master.Connection.Write(Hex.Parse("05 64 05 C9 0A00 0100 0000"));
        }

        Bench.Log.Lines.Should().HaveCount(5);
        Bench.Advance(1000);
        Master.Request("01");
        Bench.Log.Lines.Should().ContainMatch("*95 log lines were left out*");
        Outstation.GetStatus().DamagedFrames.Should().Be(100);
    }

    [Fact]
    public void A_points_name_cannot_forge_a_log_line() =>
        new PointMap().AddCounter(0, "a\n\u001b[2J").ToString().Should().Be("Counter 0 \"a\\u000A\\u001B[2J\"");
}
