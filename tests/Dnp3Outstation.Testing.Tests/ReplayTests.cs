using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Testing.Tests;

public class ReplayTests
{
    private const string ReadValues = "C0 01 1E02 06", ReadEvents = "C0 01 3C03 06";
    private const string Values = "C0 81 9400 1E02 00 0001 01 0500 02 0000";

    private readonly OutstationBuilder _builder = new();
    private readonly AnalogInput _volts;

    public ReplayTests()
    {
        _volts = _builder.Points.AddAnalogInput(0, "volts", new() { EventVariation = 4 });
        _builder.Points.AddAnalogInput(1);
    }

    [Fact]
    public async Task A_difference_shows_its_place_its_header_and_the_lines_that_differ()
    {
        var result = await ReplayAsync(new(), ReadValues, "C0 81 9400 1E02 00 0001 01 0600 02 0000");

        result.Invoking(each => each.EnsureMatch()).Should().Throw<ReplayException>().Which.Message.ReplaceLineEndings("\n").Should().Be(
            """
            1 difference in 1 recorded answer (- recorded, + actual).

            At line 2, the answer to Read (line 1) differs:
                g30v2 Analog input, 16-bit, with flags; qualifier 00, 0 to 1
            -     [0] 6 (Online)
            +     [0] 5 (Online)
            """.ReplaceLineEndings("\n"));
    }

    [Theory]
    [InlineData("nothing", ReadValues, Values)]
    [InlineData("times", ReadEvents, "E0 81 9000 2004 17 01 00 01 0500 010203040506")]
    [InlineData("sequence", ReadValues, "C7 81 9400 1E02 00 0001 01 0500 02 0000")]
    [InlineData("values", ReadValues, "C0 81 9400 1E02 00 0001 01 0900 01 0900")]
    [InlineData("restart", ReadValues, "C0 81 1400 1E02 00 0001 01 0500 02 0000")]
    public async Task Each_option_overlooks_its_own_difference_and_no_other(string differing, string request, string answer)
    {
        foreach (var ignored in (string[])["nothing", "times", "sequence", "values", "restart"])
        {
            var options = new ReplayOptions
            {
                IgnoreTimes = ignored == "times",
                IgnoreSequenceNumbers = ignored == "sequence",
                IgnoreValues = ignored == "values",
                IgnoreIndications = ignored == "restart" ? Indications.DeviceRestart : Indications.None,
            };

            var result = await ReplayAsync(options, request, answer);

            result.Differences.Should().HaveCount(differing == ignored || differing == "nothing" ? 0 : 1, $"{ignored}: {result}");
        }
    }

    [Fact]
    public async Task A_missing_answer_and_an_extra_one_are_differences()
    {
        var result = await ReplayAsync(
            new() { Wait = TimeSpan.Zero }, "C5 17", ReadValues, Values, "C1 08 1400 06 // freeze, with no answer", "C1 81 9400");

        result.Differences.Select(difference => $"{difference}".Split(':')[0]).Should().Equal(
            "At line 2, the answer to DelayMeasurement (line 1) was not recorded",
            "At line 5, the answer to FreezeNoAck (line 4) did not come");
    }

    [Fact]
    public async Task A_recorded_confirm_gets_the_number_of_the_actual_unsolicited_response()
    {
        _builder.ConfigureMasters(master => master with { Unsolicited = new() { Enabled = true } });

        var result = await ReplayAsync(
            new() { IgnoreSequenceNumbers = true, IgnoreIndications = Indications.Class2Events },
            "F9 82 9000", "D9 00", ReadValues, Values);

        result.Differences.Should().BeEmpty();
    }

    [Fact]
    public async Task Simulated_time_passes_as_in_the_capture()
    {
        var recording = Recording.Load(PublicCaptures.PathOf("conf-multi-fragment", ".pcap"));
        await using var bench = await TestBench.StartAsync(_builder, null, Cancel);

        var result = await bench.ReplayAsync(recording, new() { Wait = TimeSpan.Zero }, Cancel);

        (bench.Time.GetUtcNow() - Bench.Epoch)
            .Should().Be(recording.Fragments[^1].Place.Time!.Value - recording.Fragments[0].Place.Time!.Value);
        result.Differences.Should().NotBeEmpty("the captured outstation has other points");
    }

    [Fact]
    public async Task A_recording_that_could_prove_nothing_is_refused()
    {
        FluentActions.Invoking(() => Recording.Parse("> C0 01 3C 01 06")).Should().Throw<InvalidDataException>().WithMessage("*no DNP3*");
        await FluentActions.Awaiting(() => ReplayAsync(new(), ReadValues))
            .Should().ThrowAsync<ArgumentException>().WithMessage("*only requests*");
    }

    [Fact]
    public async Task An_answer_whose_request_came_before_the_capture_is_left_out()
    {
        var result = await ReplayAsync(new() { Wait = TimeSpan.Zero }, "E7 81 0000", "C7 00", ReadValues, Values);

        result.Differences.Should().BeEmpty();
        result.Answers.Should().Be(1);
    }

    [Fact]
    public void One_of_several_conversations_must_be_chosen()
    {
        var transcript = Line(ReadValues, 4) + Line(Values, 4) + Line(ReadValues, 5);

        FluentActions.Invoking(() => Recording.Parse(transcript))
            .Should().Throw<InvalidDataException>().WithMessage("*master 3 with outstation 4, master 3 with outstation 5*");
        new Recording(Decoding.Capture.Parse(transcript), outstation: 4).Fragments.Should().HaveCount(2);
    }

    // The recorded addresses are not the bench's.
    private static string Line(string fragment, int outstation = 4)
    {
        byte[] data = [0xC0, .. Hex.Parse(fragment)];
        return Hex.Format((data[2] < 0x81 ? new WireFrame(0xC4, outstation, 3, data) : new(0x44, 3, outstation, data)).ToOctets()) + "\n";
    }

    private async Task<ReplayResult> ReplayAsync(ReplayOptions options, params string[] fragments)
    {
        await using var bench = await TestBench.StartAsync(_builder, null, Cancel);
        bench.Outstation.Update(_volts, 5);
        return await bench.ReplayAsync(Recording.Parse(string.Concat(fragments.Select(fragment => Line(fragment)))), options, Cancel);
    }
}
