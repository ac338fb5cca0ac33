using Dnp3Outstation.Authentication;

namespace Dnp3Outstation.Testing;

/// <summary>Secure Authentication has kept a request from being carried out. The connection stays open.</summary>
public sealed class NotAuthenticatedException : IOException
{
    internal NotAuthenticatedException(string message, AuthenticationError error = AuthenticationError.None)
        : base(message) => Error = error;

    /// <summary>The outstation's error, or none if it sent none, as when the master has no user with which to answer a challenge.</summary>
    public AuthenticationError Error { get; }
}
