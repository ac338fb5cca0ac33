using Dnp3Outstation.Decoding;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Interop.Tests;

public sealed class PublicCaptureTests
{
    public static TheoryData<string> Names => new(PublicCaptures.Names(".frames"));

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_fragment_parses_as_Wireshark_parses_it(string name)
    {
        var (master, outstation) = (new Parser(), new Parser());

        var rows = Transcript.Frames(PublicCaptures.PathOf(name, ".frames")).SelectMany(frame =>
            (frame.IsFromMaster ? master : outstation).Feed(frame.Octets).Select(fragment => PublicCaptures.Row(
                frame.IsFromMaster,
                (int)fragment.Function,
                fragment.Control.Sequence,
                fragment.Indications is { } bits ? $"0x{(byte)bits:X2}{(int)bits >> 8:X2}" : null,
                fragment.Headers.Select(header => ((int)header.Group, (int)header.Variation, (int)header.Qualifier)))));

        rows.Should().Equal(PublicCaptures.ExpectedRows(name));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Every_request_of_the_master_gets_a_well_formed_answer(string name)
    {
        var (requests, responses) = (new Parser(), new Parser());
        bool? expectedFcb = null;

        foreach (var (frame, answer) in await ReplayAsync(name))
        {
            var control = WireFrame.Take([.. frame])!.Control;
            var (function, fcb) = ((LinkFunction)(control & 0x4F), (control & 0x20) != 0);
            var isPassedUp =
                function == LinkFunction.UnconfirmedUserData || (function == LinkFunction.ConfirmedUserData && fcb == expectedFcb);
            int[] linkAnswer = function switch
            {
                LinkFunction.RequestLinkStatus => [0x0B],
                LinkFunction.ResetLinkStates => [0x00],
                LinkFunction.ConfirmedUserData when expectedFcb is not null => [0x00],
                _ => [],
            };
            expectedFcb = function switch
            {
                LinkFunction.ResetLinkStates => true,
                LinkFunction.ConfirmedUserData when isPassedUp => !fcb,
                _ => expectedFcb,
            };

            answer.Select(octets => (int)octets[3]).Where(octet => octet is not (0x44 or 0x01)).Should().Equal(linkAnswer);
            var request = requests.Feed(frame).SingleOrDefault();
            var response = answer.SelectMany(responses.Feed)
                .SingleOrDefault(fragment => fragment.Control is { IsFirst: true, IsUnsolicited: false });
            CheckAnswer(isPassedUp ? request : null, response);
        }
    }

    [Fact]
    public async Task Wireshark_finds_nothing_wrong_in_those_answers()
    {
        List<byte[]> answers = [];
        foreach (var name in PublicCaptures.Names(".frames"))
        {
            answers.AddRange((await ReplayAsync(name)).SelectMany(exchange => exchange.Answer));
        }

        var dissections = await Wireshark.DissectAsync(answers);

        dissections.SelectMany(dissection => dissection.Complaints).Should().BeEmpty();
        dissections.Count(dissection => dissection.IsResponse).Should().Be(answers.SelectMany(new Parser().Feed).Count()).And.BePositive();
    }

    private static void CheckAnswer(DecodedFragment? request, DecodedFragment? response)
    {
        if (request is null or { Function: FunctionCode.Confirm or FunctionCode.DirectOperateNoAck })
        {
            response.Should().BeNull();
            return;
        }

        response.Should().NotBeNull();
        response!.Control.Sequence.Should().Be(request.Control.Sequence);
        (response.Indications & (Indications.FunctionNotSupported | Indications.ObjectUnknown)).Should().Be(Indications.None);
        if (request.Function is FunctionCode.Select or FunctionCode.Operate or FunctionCode.DirectOperate)
        {
            WithoutStatus(response).Should().Equal(WithoutStatus(request));
        }

        static IEnumerable<(int Index, ObjectValue Fields)> WithoutStatus(DecodedFragment fragment) =>
            fragment.Objects.Select(item => (item.Index, item.Fields with { Flags = null }));
    }

    /// <summary>Sends each frame to an outstation with the addresses that it names, and collects what comes back.</summary>
    private static async Task<List<(byte[] Frame, List<byte[]> Answer)>> ReplayAsync(string name)
    {
        var frames = Transcript.Frames(PublicCaptures.PathOf(name, ".frames"))
            .Where(frame => frame.IsFromMaster).Select(frame => frame.Octets);
        List<(byte[], List<byte[]>)> exchanges = [];
        foreach (var conversation in frames.GroupBy(frame => (To: frame[4] | (frame[5] << 8), From: frame[6] | (frame[7] << 8))))
        {
            var plant = new Plant();
            await using var bench = await Bench.StartAsync(builder =>
            {
                builder.Address = conversation.Key.To;
                builder.AddMaster(conversation.Key.From, master => master with { Unsolicited = new() { Enabled = true } });
                plant.Declare(builder, fillers: 450);
            });
            plant.Change(bench.Outstation);
            plant.Change(bench.Outstation);

            // A read waits for the confirm of an unsolicited response, and the recorded masters cannot confirm ours.
            byte[]? unsolicited = null;
            var master = new BenchMaster(bench.Master.Connection, conversation.Key.From, conversation.Key.To);
            master.Confirm(master.Next());
            foreach (var frame in conversation)
            {
                master.Connection.Write(frame);
                List<byte[]> answer = [];
                while (master.Connection.TakeFrame() is { } sent)
                {
                    answer.Add(sent.ToOctets());
                    unsolicited = sent.Data is [var transport, var control, 0x82, ..] && (transport & 0x40) != 0 ? [control] : unsolicited;
                    if (unsolicited is not null && sent.Data is [>= 0x80, ..])
                    {
                        master.Confirm(unsolicited);
                        unsolicited = null;
                    }
                }

                exchanges.Add((frame, answer));
            }
        }

        return exchanges;
    }

    /// <summary>The product's own way from octets to objects, failing on any fault.</summary>
    private sealed class Parser : IFrameHandler
    {
        private readonly Reassembler _reassembler = new();
        private List<DecodedFragment> _fragments = [];

        public List<DecodedFragment> Feed(byte[] frame)
        {
            _fragments = [];
            var scanner = new FrameScanner(this);
            scanner.Feed(frame);
            scanner.EndOfBurst();
            _fragments.Should().NotContain(fragment => fragment.Fault != ObjectFault.None);
            return _fragments;
        }

        public void OnFrame(FrameHeader header, ReadOnlySpan<byte> data)
        {
            if (!data.IsEmpty && _reassembler.Add(data, 4096, out var fragment) == SegmentResult.Complete)
            {
                _fragments.Add(DecodedFragment.Decode(fragment)!);
            }
        }

        public void OnDamage(FrameStatus fault) => Assert.Fail($"A frame is damaged: {fault}");
    }
}
