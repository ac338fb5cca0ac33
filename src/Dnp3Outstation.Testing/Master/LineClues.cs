using Dnp3Outstation.Decoding;

namespace Dnp3Outstation.Testing;

/// <summary>What has arrived on a line, for explaining a silence.</summary>
internal sealed class LineClues
{
    public bool Octets { get; set; }

    public bool Frames { get; set; }

    public bool Damage { get; set; }

    public bool Echo { get; set; }

    public bool Outstation { get; set; }

    public FoundFrame? MisaddressedFrame { get; set; }

    public Silence Likeliest => this switch
    {
        { Outstation: true, Damage: true } => Silence.Damage,
        { Outstation: true } => Silence.OtherFrames,
        { MisaddressedFrame: not null } => Silence.OtherAddresses,
        { Octets: true, Frames: false } or { Damage: true } => Silence.Noise,
        { Echo: true } => Silence.Echo,
        _ => Silence.Nothing,
    };
}
