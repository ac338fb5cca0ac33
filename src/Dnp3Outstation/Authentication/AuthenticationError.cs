namespace Dnp3Outstation.Authentication;

/// <summary>The code in an authentication error (g120v7).</summary>
public enum AuthenticationError
{
    /// <summary>No error.</summary>
    None = 0,

    /// <summary>A MAC, a wrapped key or a sequence number was wrong, or the user has no valid session keys.</summary>
    AuthenticationFailed = 1,

    /// <summary>Aggressive mode is switched off.</summary>
    AggressiveModeNotSupported = 4,

    /// <summary>The MAC algorithm is not supported.</summary>
    MacAlgorithmNotSupported = 5,

    /// <summary>The key wrap algorithm is not supported.</summary>
    KeyWrapNotSupported = 6,

    /// <summary>The user may not use the function.</summary>
    NotAuthorized = 7,

    /// <summary>The method of changing an update key is not permitted.</summary>
    KeyChangeMethodNotPermitted = 8,

    /// <summary>A signature was wrong.</summary>
    InvalidSignature = 9,

    /// <summary>The authority's certification was wrong or out of date.</summary>
    InvalidCertification = 10,

    /// <summary>There is no such user.</summary>
    UnknownUser = 11,

    /// <summary>Another master has sent too many key status requests.</summary>
    TooManyKeyStatusRequests = 12,
}
