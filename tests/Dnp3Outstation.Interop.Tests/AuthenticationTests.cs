using System.Text;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Authentication.Wire.SecurityField;

namespace Dnp3Outstation.Interop.Tests;

/// <summary>Secure Authentication against opendnp3 at commit d42fa19b5.</summary>
public sealed class AuthenticationTests
{
    [Theory]
    [InlineData("aes128", 16, Authentication.MacAlgorithm.Sha256In16Octets)]
    [InlineData("aes256", 32, Authentication.MacAlgorithm.Sha256In8Octets)]
    public async Task The_master_sets_keys_starts_up_polls_and_operates(string name, int keySize, MacAlgorithm mac)
    {
        var folder = Path.Combine(SharedFolder.RepositoryRoot, "tests", "Dnp3Outstation.Interop.Tests", "Conversations");
        var path = Path.Combine(folder, $"opendnp3-authentication-{name}.frames");

        // The master's MACs cover the outstation's random octets, so it is given the same ones again.
        var random = new Queue<byte[]>(Messages(path).Where(message => !message.IsFromMaster)
            .SelectMany(message => message.Items).Select(item => item.Octets(SecurityField.Random)));
        var user = new UserOptions { UpdateKey = HandSigner.KeyOf(0x5A, keySize) };
        List<Command> operated = [];
        await using var bench = await Bench.StartAsync(builder =>
        {
            builder.Points.AddAnalogInput(0, "level", new() { Variation = 1, EventVariation = 1 });
            builder.OnControl(builder.Points.AddBinaryOutput(0, "pump", new() { ShowsCommands = true }), Operate);
            builder.OnControl(builder.Points.AddAnalogOutput(0, "limit", new() { Variation = 1, ShowsCommands = true }), Operate);
            builder.ConfigureMasters(master => master with
            {
                Unsolicited = new() { Enabled = true, HoldTime = TimeSpan.Zero },
                Authentication = new() { Users = [user], Mac = mac, Random = _ => random.Dequeue() },
            });
        });
        foreach (var line in File.ReadLines(path))
        {
            if (line is ['>', .. var sent])
            {
                bench.Master.Connection.Write(Hex.Parse(sent));
            }
            else if (line == "# level 42")
            {
                bench.Outstation.Update((Points.AnalogInput)bench.Outstation.Points.First(point => point.Name == "level"), 42);
            }
        }

        bench.Master.Connection.TakeFrames().Select(Hex.Format)
            .Should().Equal(Transcript.Frames(path).Where(frame => !frame.IsFromMaster).Select(frame => Hex.Format(frame.Octets)));
        operated.Select(command => $"{command.Point.Name} by {command.Request.Source.User}")
            .Should().Equal("pump by user 1", "limit by user 1");

        ValueTask<CommandStatus> Operate(Command command, CancellationToken _)
        {
            operated.Add(command);
            return new(CommandStatus.Success);
        }
    }

    [Theory]
    [InlineData("sav5", 14)]
    [InlineData("sav5-mac2", 5)]
    [InlineData("sav5-mac3", 5)]
    [InlineData("sav5-mac5", 5)]
    public void Every_MAC_and_wrap_of_a_capture_verifies(string name, int expected)
    {
        var path = SharedFolder.Require($"captures/authentication/{name}.frames");
        var notes = File.ReadLines(path).Where(line => line.StartsWith('#')).Select(line => line[2..].Split(": ", 2))
            .ToLookup(parts => parts[0], parts => parts[1]);
        var algorithm = Enum.Parse<MacAlgorithm>(notes["mac-algorithm"].Single());
        var messages = Messages(path).ToList();
        var verified = 0;
        foreach (var (at, item) in messages.Index().SelectMany(each => each.Item.Items.Select(item => (each.Index, item))))
        {
            Hex.Format(messages[at].Fragment).Should().Contain(Hex.Format(item.Encode()));
            foreach (var field in item.Fields.Where(field => field is Mac or WrappedKeys or Certification && item.Number(field) > 0))
            {
                item.Octets(field).Should().Equal(Recompute(item, at), $"fragment {at} has it");
                verified++;
            }
        }

        verified.Should().Be(expected);

        byte[] Key(string kind, int user) => Hex.Parse(notes[$"{kind}-key-{user}"].Single());

        SecretKey Authority() => new(Hex.Parse(notes["authority-key"].Single()));

        SecurityObject Last(SecurityVariation variation, int at) =>
            messages[..at].SelectMany(message => message.Items).Last(item => item.Variation == variation);

        byte[] Recompute(SecurityObject item, int at)
        {
            var user = item.UserNumber;
            switch (item.Variation)
            {
                case SecurityVariation.Reply:
                    return algorithm.Sign(Key("control", user), messages[at - 1].Fragment, messages[at - 2].Fragment);
                case SecurityVariation.KeyStatus:
                    return algorithm.Sign(Key("monitor", user), messages[at - 1].Fragment, []);
                case SecurityVariation.SessionKeyChange:
                    byte[] keys = [16, 0, .. Key("control", user), .. Key("monitor", user)];
                    return Wrap(new(Key("update", user)), [.. keys, .. Last(SecurityVariation.KeyStatus, at).EncodeBody()]);
                case SecurityVariation.UserStatusChange:
                    var numbers = item.EncodeNumbers(Operation, Sequence, Role, Days, Name);
                    return Macs.SignWhole(Authority(), [.. numbers, .. item.Octets(Name)]);
            }

            var request = Last(SecurityVariation.UpdateKeyRequest, at);
            var reply = Last(SecurityVariation.UpdateKeyReply, at);
            var (masters, outstations) = (request.Octets(SecurityField.Random), reply.Octets(SecurityField.Random));
            var key = Key("update", reply.UserNumber);
            byte[] confirmed = messages[at].IsFromMaster
                ? [.. Encoding.UTF8.GetBytes(notes["outstation-name"].Single()), .. masters, .. outstations]
                : [.. request.Octets(Name), .. outstations, .. masters];
            return item.Variation == SecurityVariation.UpdateKeyChange
                ? Wrap(Authority(), [.. request.Octets(Name), .. key, .. outstations])
                : Macs.SignWhole(new(key), [.. confirmed, .. reply.EncodeNumbers(Sequence, User)]);
        }
    }

    [Theory]
    [InlineData("C2 83 8000 7801 5B 01 0C00 01000000 0000 04 01 B7269992", "user 0, mac algorithm sha256-16, reason 1, random B7269992")]
    [InlineData("C0 20 7804 07 01 0200", "[0] user 2")]
    [InlineData(
        "C0 83 0000 7807 5B 01 1100 05000000 0200 0000 07 00E8665E6F01 4E0A",
        "not-authorized, time 2020-01-01T00:00:00.000Z, text \"N\\u000A\"")]
    [InlineData("C0 01 7803 07 01 02000000 0100 3C01 06 7809 5B 01 0200 AABB", "sequence 2, user 1|Class 0 data|mac AABB")]
    [InlineData("C0 20 780A 5B 01 1200 04 01 07000000 0000 1E00 0100 0000 0100 41 FF", "add, sequence 7, role viewer, days 30, name \"A\"")]
    [InlineData("C0 81 0000 7A01 28 0100 0A00 01 0300 02000000", "[10] statistic errors-sent, association 3: 2 (Online)")]
    [InlineData("C0 20 7802 5B 01 0200 0100", "[0] 01 00")]
    [InlineData("C0 20 7804 07 01 02", "ends inside")]
    public void The_decoder_names_the_fields(string fragment, string expected) =>
        DecodedFragment.Decode(Hex.Parse(fragment))!.ToString().Should().ContainAll(expected.Split('|'));

    private static byte[] Wrap(SecretKey key, byte[] plain)
    {
        var wrapped = KeyWrap.Wrap(key, plain);
        KeyWrap.Unwrap(key, wrapped).Should().StartWith(plain);
        return wrapped;
    }

    private static IEnumerable<(bool IsFromMaster, byte[] Fragment, List<SecurityObject> Items)> Messages(string path)
    {
        foreach (var (isFromMaster, octets) in Transcript.Frames(path))
        {
            // No fragment of these conversations needs a second frame.
            var fragment = WireFrame.Take([.. octets])!.Data[1..];
            var decoded = DecodedFragment.Decode(fragment)!;
            decoded.Fault.Should().Be(ObjectFault.None);
            yield return (isFromMaster, fragment, fragment[1] is 32 or 131 ? SecurityObject.ParseAll(decoded.ObjectOctets.Span)! : []);
        }
    }
}
