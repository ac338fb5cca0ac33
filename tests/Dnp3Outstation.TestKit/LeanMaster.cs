using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.TestKit;

/// <summary>
/// A channel with a master in memory that confirms responses and throws them away. It allocates nothing and takes almost no time, so
/// what is measured through it is the outstation's.
/// </summary>
public sealed class LeanMaster : Channel
{
    private readonly Sink _sink = new();
    private IReceiver? _receiver;
    private int _sequence;

    public override string Name => _sink.ChannelName;

    /// <summary>
    /// Sends one of <see cref="PollFrames"/>, confirms whatever asks for it, and returns the octets of the response's frames.
    /// </summary>
    public int Poll(byte[][] request)
    {
        _sink.Octets = 0;
        _receiver!.Receive(request[_sequence++ & 0x0F]);
        ConfirmAll();
        return _sink.IsWholeAndGood ? _sink.Octets : throw new InvalidOperationException("The response is missing, cut short or an error.");
    }

    /// <summary>Confirms fragments, solicited or not, until the outstation has no more to send.</summary>
    public void ConfirmAll()
    {
        while ((_sink.Control & PollFrames.ConfirmBit) != 0)
        {
            _sink.Control &= ~PollFrames.ConfirmBit;
            _receiver!.Receive(PollFrames.ConfirmOf(_sink.Control));
        }
    }

    internal override ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken)
    {
        _receiver = context.Accept(_sink);
        return default;
    }

    internal override ValueTask CloseAsync()
    {
        _receiver?.Closed();
        return default;
    }

    private sealed class Sink : Connection
    {
        private const Indications Errors = Indications.FunctionNotSupported | Indications.ObjectUnknown | Indications.ParameterError;

        private Indications _errors;

        public override string ChannelName => "lean";

        public int Control { get; set; }

        public int Octets { get; set; }

        public bool IsWholeAndGood => Octets > 0 && (Control & PollFrames.FinalBit) != 0 && _errors == Indications.None;

        public override ValueTask<Stream> HandOverAsync(CancellationToken cancellationToken = default) => throw new NotSupportedException();

        internal override void Send(ReadOnlySpan<byte> frames)
        {
            // Keep-alives have no user data.
            if (frames.Length > Frame.HeaderSize)
            {
                Control = frames[PollFrames.ControlAt];
                _errors = (Indications)(frames[PollFrames.ControlAt + 3] << 8) & Errors;
                Octets += frames.Length;
            }
        }

        internal override void Close(string reason)
        {
        }
    }
}
