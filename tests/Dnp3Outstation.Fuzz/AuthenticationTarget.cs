using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Logging;
using Xunit;

namespace Dnp3Outstation.Fuzz;

/// <summary>
/// Secure Authentication: each record goes to the parsers, the decoder and an outstation. Some are first signed or wrapped with the
/// right keys, so that what lies behind those checks is reached too. One that is not must never operate anything.
/// </summary>
internal sealed class AuthenticationTarget : IFuzzTarget
{
    private const int Raw = 0, Challenged = 1, Aggressive = 2, SessionKeys = 3, UpdateKey = 4, Wait = 5, Kinds = 6;
    private const string KeyForCommon = "C0 20 780B 5B 01 0F00 04 0600 0400 436F6D6D6F6E 01020304";
    private const string Control = "05 0C01 17 01 00 03 01 00000000 00000000 00";

    private static readonly SecretKey Authority = HandSigner.KeyOf(0xA0);

    public IEnumerable<byte[]> Seeds =>
    [
        .. Enum.GetValues<SecurityVariation>().Skip(1).Select(variation => Records.Write(
            Raw, [0xC0, 32, .. new SecurityObject(variation).With(SecurityField.Method, 4).With(SecurityField.User, 1).Encode()])),
        [.. Records.Write(Challenged, Hex.Parse(Control)), .. Records.Write(Aggressive, Hex.Parse("01 7900 06 7A00 07 02 3C01 06"))],
        [.. Records.Write(Raw, Hex.Parse("C0" + Control)), .. Records.Write(Wait, [30])],
        Records.Write(Raw, new HandSigner(_ => []).Aggressive(Control)),
        Records.Write(Raw, new HandSigner(_ => []).StatusChange(Authority, 1, 1, "new")),
        Records.Write(SessionKeys, [16, 0, .. new byte[59]]),
        Records.Write(UpdateKey, [.. "Common"u8, .. new byte[64]]),
    ];

    public void Run(byte[] input)
    {
        var keysFile = Path.Combine(Path.GetTempPath(), $"dnp3-fuzz-{Environment.ProcessId}.changed-keys");
        var options = new AuthenticationOptions
        {
            Users = [new() { UpdateKey = HandSigner.KeyOf(1) }],
            Authority = new(Authority, "yard", keysFile),
        };
        var operated = 0;
        var bench = Bench.StartAsync(builder =>
        {
            builder.OnControl(builder.Points.AddBinaryOutput(0), (_, _) =>
            {
                operated++;
                return new(CommandStatus.Success);
            });
            builder.ConfigureMasters(master => master with { Authentication = options });
        }).GetAwaiter().GetResult();
        bench.Log.Minimum = LogLevel.Debug;

        // A line, as too many failures would close a socket.
        var master = bench.Connect(permanent: true);
        var signer = new HandSigner(fragment => Exchange(master, fragment));
        signer.SetKeys();
        foreach (var (tag, body) in Records.Read(input))
        {
            var before = operated;
            Parse(body);
            Send(tag % Kinds, body, signer, bench);
            Assert.True(operated == before || tag % Kinds is Challenged or Aggressive);
        }

        bench.DisposeAsync().AsTask().GetAwaiter().GetResult();
        File.Delete(keysFile);
    }

    private static void Parse(byte[] body)
    {
        DecodedFragment.Decode(body)?.ToString();
        if (SecurityObject.ParseAll(body.AsSpan(Math.Min(2, body.Length))) is { Count: > 0 } items)
        {
            Assert.Equal(body[2..], items.SelectMany(item => item.Encode()));
        }
    }

    private static void Send(int kind, byte[] body, HandSigner signer, Bench bench)
    {
        switch (kind)
        {
            case Challenged when body is [>= 2 and <= 6, not SecurityObject.Group, ..]:
                bench.Advance(2000);
                signer.Prove(Hex.Format(body));
                break;
            case Aggressive when body.Length > 0:
                signer.Ask(signer.Aggressive(Hex.Format(body)));
                break;
            case SessionKeys when signer.AskStatus() is { Length: > 16 } status:
                signer.Ask(signer.Fragment([32, .. HandSigner.Sized(6, [.. status[10..16], .. KeyWrap.Wrap(signer.UpdateKey, body)])]));
                break;
            case UpdateKey when signer.Ask(Hex.Parse(KeyForCommon)) is { Length: > 16 } reply:
                var wrapped = KeyWrap.Wrap(Authority, body);
                byte[] change = [.. reply[10..16], (byte)wrapped.Length, (byte)(wrapped.Length >> 8), .. wrapped];
                signer.Ask(signer.Fragment([32, .. HandSigner.Sized(13, change), .. HandSigner.Sized(15, new byte[32])]));
                break;
            case Wait:
                bench.Advance(100 * body.FirstOrDefault());
                break;
            case Raw:
                signer.Ask(body);
                break;
        }
    }

    private static byte[] Exchange(BenchMaster master, byte[] fragment)
    {
        var answer = master.Ask(Hex.Format(fragment));
        for (var next = answer; next.Length > 0; next = master.Next())
        {
            Assert.Equal(ObjectFault.None, DecodedFragment.Decode(next)!.Fault);
        }

        return answer;
    }
}
