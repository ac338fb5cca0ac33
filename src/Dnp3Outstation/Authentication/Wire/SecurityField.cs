namespace Dnp3Outstation.Authentication.Wire;

/// <summary>The variations of group 120.</summary>
internal enum SecurityVariation : byte
{
    None,
    Challenge,
    Reply,
    AggressiveRequest,
    KeyStatusRequest,
    KeyStatus,
    SessionKeyChange,
    Error,
    UserCertificate,
    Mac,
    UserStatusChange,
    UpdateKeyRequest,
    UpdateKeyReply,
    UpdateKeyChange,
    Signature,
    Confirmation,
}

/// <summary>The fields of group 120's objects. The numbers come first, and from <see cref="Random"/> on they are octets.</summary>
internal enum SecurityField
{
    Sequence,
    User,
    MacAlgorithm,
    Reason,
    WrapAlgorithm,
    KeyStatus,
    Association,
    Error,
    Time,
    Method,
    CertificateType,
    Operation,
    Role,
    Days,
    Random,
    Mac,
    WrappedKeys,
    Text,
    Certificate,
    Name,
    PublicKey,
    Certification,
    Signature,
}

/// <summary>The state of a user's session keys, as g120v5 reports it.</summary>
internal enum KeyStatus
{
    Ok = 1,
    NotInitialized = 2,
    CommunicationFailed = 3,
    AuthenticationFailed = 4,
}

/// <summary>What an authority does to a user in g120v10.</summary>
internal enum UserOperation
{
    Add = 1,
    Delete = 2,
    Change = 3,
}
