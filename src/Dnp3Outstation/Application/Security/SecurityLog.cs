using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Objects;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Application.Security;

internal static partial class SecurityLog
{
    private const string Who = "Outstation {Outstation}, master {Master}";

    [LoggerMessage(LogLevel.Warning, Who + ", {User}: refused {What} with {Error}, as {Reason}")]
    public static partial void Refused(
        this ILogger logger, int outstation, string master, string user, string what, AuthenticationError error, string reason);

    [LoggerMessage(LogLevel.Warning, Who + ": dropped {What} on {Channel}, as {Reason}")]
    public static partial void Discarded(this ILogger logger, int outstation, string master, string what, string channel, string reason);

    [LoggerMessage(LogLevel.Warning, Who + ": dropped {Function}, as its challenge got no reply in time")]
    public static partial void ReplyTimedOut(this ILogger logger, int outstation, string master, FunctionCode function);

    [LoggerMessage(LogLevel.Warning, Who + ", user {User}: the master reports the authentication error {Error}")]
    public static partial void ErrorReceived(this ILogger logger, int outstation, string master, int user, AuthenticationError error);

    [LoggerMessage(LogLevel.Warning, Who + ", user {User}: got a key status request, but there is no such user")]
    public static partial void UnknownUser(this ILogger logger, int outstation, string master, int user);

    [LoggerMessage(LogLevel.Warning, Who + ", {User}: more than {Limit} key status requests came within one key lifetime")]
    public static partial void ManyStatusRequests(this ILogger logger, int outstation, string master, AuthenticatedUser user, int limit);

    [LoggerMessage(LogLevel.Information, Who + ", {User}: session keys are set")]
    public static partial void SessionKeysSet(this ILogger logger, int outstation, string master, AuthenticatedUser user);

    [LoggerMessage(LogLevel.Information, Who + ", {User}: the session keys have ended, as {Reason}")]
    public static partial void SessionKeysEnded(this ILogger logger, int outstation, string master, AuthenticatedUser user, string reason);

    [LoggerMessage(LogLevel.Information, Who + ", user {User}: accepted the authority's user status change ({Operation})")]
    public static partial void UserStatusChanged(this ILogger logger, int outstation, string master, string user, UserOperation operation);

    [LoggerMessage(LogLevel.Information, Who + ", {User}: the authority has set a new update key")]
    public static partial void UpdateKeyChanged(this ILogger logger, int outstation, string master, AuthenticatedUser user);

    [LoggerMessage(LogLevel.Information, "Master {Master}, {User}, to outstation {Outstation}: {Function}")]
    public static partial void SignedRequest(
        this ILogger logger, string master, AuthenticatedUser user, int outstation, FunctionCode function);

    [LoggerMessage(LogLevel.Information, "Master {Master}, {User}, to outstation {Outstation}: {Function} {Command} -> {Status}")]
    public static partial void SignedCommand(
        this ILogger logger,
        string master,
        AuthenticatedUser user,
        int outstation,
        FunctionCode function,
        object command,
        CommandStatus status);
}
