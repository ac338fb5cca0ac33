using Dnp3Outstation.Decoding;

namespace Dnp3Outstation.Testing;

/// <summary>What the master received while it waited for an answer that never came.</summary>
public enum Silence
{
    /// <summary>Nothing. The link addresses may be wrong.</summary>
    Nothing,

    /// <summary>Only the master's own request, so the line echoes or is looped.</summary>
    Echo,

    /// <summary>Octets, but no good frame.</summary>
    Noise,

    /// <summary>A frame with other link addresses.</summary>
    OtherAddresses,

    /// <summary>Frames of the outstation, some of them damaged.</summary>
    Damage,

    /// <summary>Frames of the outstation, but not the answer.</summary>
    OtherFrames,

    /// <summary>An unsolicited response that the master did not confirm, which can make the outstation defer a read.</summary>
    AwaitsConfirm,
}

/// <summary>The outstation did not answer in time.</summary>
public sealed class NoAnswerException : TimeoutException
{
    internal NoAnswerException(string outstation, TimeSpan timeout, Silence received, FoundFrame? misaddressed)
        : base(FormattableString.Invariant(
            $"No answer from {outstation} within {timeout.TotalSeconds} s. {Explain(received, misaddressed)}"))
    {
        Received = received;
        MisaddressedFrame = misaddressed;
    }

    /// <summary>What arrived instead.</summary>
    public Silence Received { get; }

    /// <summary>The last frame that came with other link addresses, if any did.</summary>
    public FoundFrame? MisaddressedFrame { get; }

    private static string Explain(Silence received, FoundFrame? misaddressed) => received switch
    {
        Silence.Echo => "The request itself came back, so the line echoes or is looped.",
        Silence.Noise => "Octets arrived, but no good DNP3 frame.",
        Silence.OtherAddresses => $"A frame came from address {misaddressed?.Source} for master {misaddressed?.Destination}.",
        Silence.Damage => "Frames arrived damaged.",
        Silence.OtherFrames => "Other frames from it arrived, so the addresses are right.",
        Silence.AwaitsConfirm => "It is waiting for the confirm of an unsolicited response.",
        _ => "An outstation ignores frames with the wrong link addresses.",
    };
}
