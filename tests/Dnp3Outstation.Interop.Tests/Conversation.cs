using System.Globalization;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Interop.Tests;

/// <summary>
/// The outstation's side of a recorded conversation, and the checks on what the master reported. Beside its frames a recording has
/// these notes:
/// <list type="bullet">
/// <item>"plant change" and "plant wait MS": the values change, or simulated time passes.</item>
/// <item>"master ...": what the master was told to do.</item>
/// <item>"read gGvV INDEX,VALUE,FLAGS,TIME ...": the objects that it reported. "?" follows an unsynchronised time.</item>
/// <item>"time ...", "interval ..." and "delay ...": what it read of groups 50 and 52.</item>
/// <item>"command ...", "task ..." and "warning ...": its results, and its log.</item>
/// </list>
/// </summary>
internal sealed class Conversation(string name)
{
    /// <summary>2026-01-01T00:00:00Z. The master's clock stood still at this, to keep recordings alike.</summary>
    private const long MasterTime = 1_767_225_600_000;

    private readonly Plant _plant = new() { Clock = MasterTime };
    private readonly List<string> _controls = [];
    private string[] _interval = [];

    public bool IsSerial => name.Contains("serial", StringComparison.Ordinal);

    /// <summary>Enough analogs for an integrity poll of several fragments.</summary>
    public int Fillers => IsOfVariations ? 0 : IsSerial ? 100 : 420;

    public List<Reading> Readings { get; } = [];

    public HashSet<string> Tasks { get; } = [];

    private bool IsOfVariations => name.EndsWith("variations", StringComparison.Ordinal);

    // Over 65535 ms, the delay goes out in seconds.
    private TimeSpan RestartDelay => TimeSpan.FromMilliseconds(IsOfVariations ? 90_000 : 500);

    public void Configure(OutstationBuilder builder)
    {
        builder.Configure(options => options with { RestartDelay = RestartDelay }).ConfigureMasters(master => master with
        {
            MaxResponseSize = IsSerial ? 400 : 2048,
            Unsolicited = new() { Enabled = true },
            Link = new() { Confirms = IsSerial ? LinkConfirms.MultiFrame : LinkConfirms.Never, KeepAlive = TimeSpan.FromMinutes(1) },
        });
        _plant.Declare(builder, Fillers);
        builder.Points.AddTimeAndInterval(7, null, new() { InClass0 = false });
    }

    public void Follow(string note, Outstation outstation, FakeTimeProvider time)
    {
        switch (note.Split(' '))
        {
            case ["plant", "change", .. var how]:
                _plant.Change(outstation, isSynchronized: how is not ["unsynchronised"]);
                break;
            case ["plant", "wait", var milliseconds]:
                _plant.Clock += Number<int>(milliseconds);
                time.Advance(TimeSpan.FromMilliseconds(Number<int>(milliseconds)));
                break;
            case ["master", "function", "7", ..]:
                _plant.ExpectFreeze();
                break;
            case ["master", "select-operate" or "direct-operate", .. var controls]:
                _controls.AddRange(controls);
                break;
            case ["read", var kind, .. var objects]:
                Readings.AddRange(objects.Select(item => Parse(kind, item)));
                Readings[^objects.Length..].ForEach(_plant.Check);
                break;
            case ["master", "write-interval", .. var written]:
                _interval = written;
                break;
            case ["interval", .. var read]:
                read.Should().Equal(_interval);
                break;
            case ["time", var shown]:
                Number<long>(shown).Should().Be(_plant.Clock);
                break;
            case ["delay", var delay]:
                // The master reports the number on the wire as milliseconds, even where it is seconds.
                Number<double>(delay).Should().Be(IsOfVariations ? RestartDelay.TotalSeconds : RestartDelay.TotalMilliseconds);
                break;
            case ["command", _, var state, var status]:
                (state, status).Should().Be(("SUCCESS", "SUCCESS"));
                string.Join(' ', _plant.Operated).Should().Be(string.Join(' ', _controls));
                break;
            case ["task", var task, var result]:
                result.Should().Be("SUCCESS", $"the master ran {task}");
                Tasks.Add(task);
                break;
            case ["warning", ..]:
                Assert.Fail($"The master logged a {note}");
                break;
        }
    }

    private static Reading Parse(string kind, string item)
    {
        var (numbers, fields) = (kind[1..].Split('v').Select(Number<int>).ToArray(), item.Split(','));
        var reading = new Reading(numbers[0], numbers[1], Number<int>(fields[0]))
        {
            Time = fields[3] == "-" ? null : Number<long>(fields[3].TrimEnd('?')),
            IsUnsynchronized = fields[3].EndsWith('?'),
        };
        reading = reading.Group >= 110 ? reading with { Text = fields[1] } : reading with { Value = Number<double>(fields[1]) };
        return fields[2] == "-" ? reading : reading.WithFlags(Convert.ToInt32(fields[2], 16));
    }

    private static T Number<T>(string text)
        where T : IParsable<T> => T.Parse(text, CultureInfo.InvariantCulture);
}
