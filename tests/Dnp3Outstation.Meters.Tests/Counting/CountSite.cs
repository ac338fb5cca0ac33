using System.Globalization;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Profiles;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.Counting;

/// <summary>A gateway with a store that can be killed, and a meter that shows what the test says.</summary>
internal sealed class CountSite : IAsyncDisposable
{
    public const string Energy = "energy.active.import";

    private readonly FakeTimeProvider _time = new(Bench.Epoch);

    /// <summary>Null for a backend that asks for no guard.</summary>
    public CountRule? Rule { get; set; } = new() { Bits = 32 };

    public Func<MeterProfile> Profile { get; set; } = () => new CustomProfile(map => map.Add(PointType.Counter, 0, "Wh", new(Energy)));

    public MemoryStore Store { get; set; } = new();

    public ManualMeter Meter { get; private set; } = null!;

    public Bench Bench { get; private set; } = null!;

    /// <summary>A value with its flags: "20" is plainly ONLINE, "20?" is not ONLINE, and "20!" has DISCONTINUITY.</summary>
    public static string Text(WirePoint point) => point.Value.ToString(CultureInfo.InvariantCulture)
        + (point.Quality.HasFlag(Quality.Online) ? "" : "?") + (point.Quality.HasFlag(Quality.ReferenceError) ? "!" : "");

    public async Task<CountSite> StartAsync()
    {
        Meter = new();
        Bench = await Bench.StartAsync(builder => builder.UseProfile(Profile(), Meter).UseStore(Store), _time);
        return this;
    }

    /// <summary>Shows each reading for a second.</summary>
    public void Show(string quantity, params double[] readings)
    {
        foreach (var reading in readings)
        {
            if (Rule is not null)
            {
                Meter.Context.GuardCount(quantity, Rule);
            }

            Meter.Set(quantity, reading);
            Bench.Advance(1000);
        }
    }

    public async Task KillAsync(double secondsDown = 1)
    {
        Store = Store.Copy();
        await Bench.DisposeAsync();
        _time.Advance(TimeSpan.FromSeconds(secondsDown));
        await StartAsync();
    }

    public string Running(int index = 0) => Text(Bench.Read(20, 1, index));

    public async Task<string> FreezeAsync(int index = 0, bool clear = true)
    {
        await Bench.RequestAsync($"{(clear ? "09" : "07")} 1400 00 {index:X2} {index:X2}");
        return Text(Bench.Read(21, 1, index));
    }

    /// <summary>Plays a story in which each word is a reading or an act, and returns what the master saw, a word for each look.</summary>
    public async Task<string> PlayAsync(string story)
    {
        List<string> seen = [];
        foreach (var word in story.Split(' '))
        {
            switch (word.Split(':'))
            {
                case ["read"]:
                    seen.Add(Running());
                    break;
                case ["delta"]:
                    seen.Add(Text(Bench.Read(20, 3, 0)));
                    break;
                case ["frozen-delta"]:
                    await FreezeAsync(clear: false);
                    seen.Add(Text(Bench.Read(21, 3, 0)));
                    break;
                case ["clear" or "freeze"]:
                    seen.Add(await FreezeAsync(clear: word == "clear"));
                    break;
                case ["lost"]:
                    Meter.Context.Publish(Reading.Lost(Energy));
                    break;
                case ["wait", var seconds]:
                    Bench.Advance(1000 * Number(seconds));
                    break;
                case ["kill", var seconds]:
                    await KillAsync(Number(seconds));
                    break;
                default:
                    Show(Energy, Number(word));
                    break;
            }
        }

        return string.Join(' ', seen);
    }

    public ValueTask DisposeAsync() => Bench.DisposeAsync();

    private static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);
}
