using CsCheck;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tests.Properties;

namespace Dnp3Outstation.Tests.Security;

/// <summary>
/// Someone who hears all that the real master sends, and can send anything by any path, but has no key. The real master takes its turns
/// in between, so that there are valid session keys and fresh signatures to replay.
/// </summary>
public sealed class WithoutTheKeyTests : SecuredPlant
{
    private static readonly string[] Requests =
    [
        $"03 {Crob(1)}", $"04 {Crob(1)}", $"05 {Crob(1)}", $"06 {Crob(1)}", "05 2902 17 01 00 0500 00", "02 0A01 00 01 01 01",
        "02 3201 07 01 E80300000000", "09 1400 06", "0A 1400 06", "07 1400 06", "0D", "0E", "16 3C01 06 0100 06", ReadEvents, "00",
    ];

    private readonly List<byte[]> _heard = [];
    private int _reached;

    [Fact]
    public void No_sequence_of_requests_reaches_a_handler()
    {
        var signed = 0;
        Gen.Select(Gen.Int[0, 9], Gen.Int[0, 3], Gen.Int[0, 9999], Gen.Byte.Array[0, 40]).Array[1, 60]
            .AlwaysHolds(steps => signed += RunAsync(steps).GetAwaiter().GetResult(), cases: 300);
        signed.Should().BeGreaterThan(300, "the real master's own requests must get through");
    }

    private async Task<int> RunAsync((int Kind, int Path, int Pick, byte[] Noise)[] steps)
    {
        _heard.Clear();
        await StartSecured(configure: builder => builder
            .OnClear((_, _) => new(++_reached > 0))
            .OnTimeWrite((_, _, _) => new(++_reached > 0))
            .OnRestart((_, _) =>
            {
                _reached++;
                return default;
            })
            .OnRequest(notice => _reached += notice.Function is FunctionCode.Read or FunctionCode.DelayMeasurement
                or FunctionCode.InitializeData or > FunctionCode.ActivateConfiguration ? 0 : 1));
        var udp = new BenchMaster(Bench.Channel.ConnectUdp("127.0.0.1"));
        var real = new HandSigner(fragment =>
        {
            _heard.Add(fragment);
            return Exchange(Master, fragment);
        });
        var signed = 0;
        foreach (var (kind, path, pick, noise) in steps)
        {
            Operated.Clear();
            _reached = 0;
            if (kind == 0 && Master.Connection.CloseReason is null)
            {
                Bench.Advance(2000);
                Exchange(Master, []);
                real.SetKeys();
                real.Prove(Close);
                real.Ask(real.Aggressive(pick % 2 == 0 ? Requests[pick / 2 % 4] : Close));
                signed += Operated.Count;
                continue;
            }

            Bench.Advance(pick % 7 == 0 ? pick : 0);
            foreach (var fragment in Forge(kind, pick, noise, real))
            {
                Exchange(path == 1 ? udp : Master, fragment, path == 2 ? 0xFFFF : null);
            }

            (Operated.Count + _reached).Should().Be(0);
        }

        return signed;
    }

    private static byte[] Exchange(BenchMaster master, byte[] fragment, int? to = null)
    {
        if (master.Connection.CloseReason is not null)
        {
            return [];
        }

        master.Send(Hex.Format(fragment), to);
        var answer = master.Connection.CloseReason is null ? master.Next() : [];
        while (master.Connection.TakeFrame() is not null)
        {
            // Only the first fragment matters.
        }

        return answer;
    }

    private byte[][] Forge(int kind, int pick, byte[] noise, HandSigner real)
    {
        var forger = new HandSigner(_ => []) { LastChallenge = real.LastChallenge, Count = real.Count + (pick % 3), User = pick % 2 };
        var text = Requests[pick % Requests.Length];
        byte[] request = [(byte)(0xC0 | (pick & 0x0F)), .. Hex.Parse(text)];
        var at = pick % Math.Max(1, _heard.Count);
        byte[] old = [.. _heard.ElementAtOrDefault(at) ?? request];
        return kind switch
        {
            1 => [request],
            2 => [old],
            3 => [.. _heard.Skip(at)],
            4 => [.. _heard.TakeLast(1)],
            5 => [[.. old.Select((octet, n) => n == pick % old.Length ? (byte)(octet ^ noise.FirstOrDefault()) : octet)]],
            6 => [forger.Aggressive(text)],
            7 => [request, [request[0], 32, .. HandSigner.Sized(2, [.. BitConverter.GetBytes(forger.Count), 1, 0, .. noise])]],
            8 => [[request[0], 32, .. HandSigner.Sized(pick % 17, noise)]],
            _ => [[request[0], (byte)(pick % 36), .. noise]],
        };
    }
}
