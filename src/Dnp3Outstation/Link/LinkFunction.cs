namespace Dnp3Outstation.Link;

/// <summary>The function of a link frame, with the PRM bit that tells the two sets of codes apart.</summary>
public enum LinkFunction : byte
{
    /// <summary>The frame was accepted.</summary>
    Ack = 0x00,

    /// <summary>The frame was not accepted.</summary>
    Nack = 0x01,

    /// <summary>Answers a request for link status.</summary>
    LinkStatus = 0x0B,

    /// <summary>The function is not supported.</summary>
    NotSupported = 0x0F,

    /// <summary>Resets the frame count bit.</summary>
    ResetLinkStates = 0x40,

    /// <summary>An obsolete reset.</summary>
    ResetUserProcess = 0x41,

    /// <summary>Tests the frame count bit.</summary>
    TestLinkStates = 0x42,

    /// <summary>A transport segment that is to be acknowledged.</summary>
    ConfirmedUserData = 0x43,

    /// <summary>A transport segment that is not to be acknowledged.</summary>
    UnconfirmedUserData = 0x44,

    /// <summary>Requests the link status, to check that the station is there.</summary>
    RequestLinkStatus = 0x49,
}
