using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;

namespace Dnp3Outstation.Meters.Tests.Backends;

public sealed class TextMeterTests : IAsyncDisposable
{
    private readonly BlockingCollection<string> _typed = [];
    private readonly ConcurrentQueue<string> _printed = [];
    private readonly RunningFeed _run;

    public TextMeterTests() => _run = new(
        new TextMeter(new Keyboard(_typed), new Screen(_printed)),
        [
            .. RunningFeed.Standard("voltage.l1", "energy.active.net", "relay.1"),
            new("Tank level 2", QuantityKind.Measurement), new("mW", QuantityKind.Measurement), new("MW", QuantityKind.Measurement),
            new("Site name", QuantityKind.Text), new("Isolator", QuantityKind.DoubleState),
        ]);

    [Theory]
    [InlineData("voltage.l1 230.5", "voltage.l1", 230.5)]
    [InlineData("\uFEFF  Voltage.L1\t-2.5e2 \r", "voltage.l1", -250)]
    [InlineData("Tank level 2 7", "Tank level 2", 7)]
    [InlineData("\"Tank level 2\"   7", "Tank level 2", 7)]
    [InlineData("MW 3", "MW", 3)]
    [InlineData("relay.1 ON", "relay.1", 1)]
    [InlineData("energy.active.net -5", "energy.active.net", -5)]
    [InlineData("energy.active.import 5", "energy.active.import", 5)]
    public async Task A_line_sets_its_value(string line, string name, double value)
    {
        (await TypeAsync(line)).Should().Be("ok");

        _run[name].Should().Be(new Sample(value, ReadingQuality.Good, true));
    }

    [Theory]
    [InlineData("voltage.11 230", "no point shows 'voltage.11'. Did you mean 'voltage.l1'?")]
    [InlineData("frequency 50", "no point shows 'frequency'.")]
    [InlineData("voltage.l1", "'voltage.l1' has no value; write NAME VALUE.")]
    [InlineData("Tank level 2", "'Tank level 2' has no value; write NAME VALUE.")]
    [InlineData("voltage.l1 230,5", "'230,5' is not a value for voltage.l1; it must be a number, such as -1234.5.")]
    [InlineData("voltage.l1 NaN", "'NaN' is not a value for voltage.l1; it must be a number, such as -1234.5.")]
    [InlineData("Isolator 4", "'4' is not a value for Isolator; it must be 0 (between), 1 (off), 2 (on) or 3 (indeterminate).")]
    [InlineData("relay.1 2", "'2' is not a value for relay.1; it must be 0 or 1.")]
    [InlineData("energy.active.import -1", "'-1' is not a value for energy.active.import; it must be a number that is not negative*")]
    [InlineData("\u001b[2Jxxxxxxxxxxxxxxx 1", "no point shows '\\u001B[2Jxxxxxxxxxxxxxxx'.")]
    [InlineData("x\u202exxxxxxxxxxxxxxx 1", "no point shows 'x\\u202Exxxxxxxxxxxxxxx'.")]
    public async Task A_bad_line_is_answered_with_its_cause_and_changes_nothing(string line, string error)
    {
        (await TypeAsync(line)).Should().Match("error: " + error);

        _run["voltage.l1"].HasValue.Should().BeFalse();
    }

    [Fact]
    public async Task A_text_is_all_that_follows_its_name()
    {
        (await TypeAsync("Site name North yard 2")).Should().Be("ok");

        _run["Site name"].Text.Should().Be("North yard 2");
    }

    [Fact]
    public async Task Blank_lines_and_comments_get_no_answer_and_the_end_of_input_leaves_the_values()
    {
        _typed.Add("", TestContext.Current.CancellationToken);
        _typed.Add("# a comment", TestContext.Current.CancellationToken);
        (await TypeAsync("voltage.l1 1")).Should().Be("ok");
        (await TypeAsync("voltage.l1 lost")).Should().Be("ok");
        _typed.CompleteAdding();

        _run["voltage.l1"].Should().Be(new Sample(1, ReadingQuality.CommunicationLost, true));
        (await _run.ExecuteAsync(new SetpointCommand("Tank level 2", 1))).Should().Be(CommandResult.Success);
    }

    [Fact]
    public async Task The_answer_waits_for_the_store()
    {
        TaskCompletionSource asked = new(), stored = new();
        _run.Store = () =>
        {
            asked.SetResult();
            return new(stored.Task);
        };

        var answer = TypeAsync("voltage.l1 1");
        await asked.Task;
        _printed.Should().BeEmpty();
        stored.SetResult();

        (await answer).Should().Be("ok");
    }

    [Fact]
    public async Task A_store_that_fails_is_an_error()
    {
        _run.Store = () => throw new IOException("The disk is full.");

        (await TypeAsync("voltage.l1 1")).Should().Be("error: the value is shown but not stored: The disk is full.");
    }

    [Fact]
    public async Task Commands_are_printed_in_any_culture_and_show_in_the_status()
    {
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = "," } };
        await TypeAsync("relay.1 0");

        await _run.ExecuteAsync(new OutputCommand("relay.1", OutputAction.Close) { OnTime = TimeSpan.FromSeconds(0.25) });
        await _run.ExecuteAsync(new OutputCommand("Main breaker", OutputAction.LatchOff));
        await _run.ExecuteAsync(new SetpointCommand("Tank level 2", 1.5));
        await _run.ExecuteAsync(new ResetCommand(ResetKind.Energy, ["energy.active.import", "energy.active.export"]));
        await _run.ExecuteAsync(new SetClockCommand(new(2030, 1, 2, 4, 4, 5, TimeSpan.FromHours(1))));
        await _run.ExecuteAsync(new SetupCommand(new Dictionary<string, double> { ["pt-ratio"] = 2.5 }));

        _printed.Should().Equal(
            "command close on=250 off=0 count=1 relay.1",
            "command latch-off Main breaker",
            "command set 1.5 Tank level 2",
            "command reset energy energy.active.import energy.active.export",
            "command clock 2030-01-02T03:04:05.000Z",
            "command setup pt-ratio=2.5");
        (_run["relay.1"].Value, _run["Tank level 2"].Value).Should().Be((1, 1.5));
    }

    public async ValueTask DisposeAsync()
    {
        await _run.DisposeAsync();
        _typed.CompleteAdding();
    }

    private async Task<string?> TypeAsync(string line)
    {
        _typed.Add(line);
        await Eventually.TrueAsync(() => !_printed.IsEmpty);
        return _printed.TryDequeue(out var answer) ? answer : null;
    }

    private sealed class Keyboard(BlockingCollection<string> lines) : TextReader
    {
        public override string? ReadLine() => lines.TryTake(out var line, Timeout.Infinite) ? line : null;
    }

    private sealed class Screen(ConcurrentQueue<string> lines) : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void WriteLine(string? value) => lines.Enqueue(value ?? "");
    }
}
