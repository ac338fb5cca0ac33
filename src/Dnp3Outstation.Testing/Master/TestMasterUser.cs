using Dnp3Outstation.Authentication;

namespace Dnp3Outstation.Testing;

/// <summary>The Secure Authentication v5 user that a <see cref="TestMaster"/> authenticates as.</summary>
public sealed record TestMasterUser
{
    /// <summary>The user's number, from 1 to 65535. 1 by default.</summary>
    public int Number { get; init; } = 1;

    /// <summary>The key that the user shares with the outstation.</summary>
    public required SecretKey UpdateKey { get; init; }

    /// <summary>Whether requests other than reads carry their own MAC, once a challenge has been answered. False by default.</summary>
    public bool AggressiveMode { get; init; }
}
