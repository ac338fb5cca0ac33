using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Web.Access;

/// <summary>What a request may do. Each includes those before it.</summary>
internal enum Right
{
    None,
    View,
    Force,
}

/// <summary>A password on its way in, or a session's key on its way out.</summary>
internal sealed record SignIn(string? Secret);

/// <summary>
/// Decides who is answered. Credentials come only in the Authorization header and never in a cookie, so another site's page cannot
/// make a browser send them.
/// </summary>
internal sealed partial class Gatekeeper(Dnp3PageOptions options, TimeProvider time, ILogger logger)
{
    private readonly Sessions _sessions = new(time);
    private readonly WrongGuesses _guesses = new(time);

    // Hashing these at once also loads libssl, whose absence ends the process. That must not wait for the first visitor.
    private readonly byte[]? _password = options.Password is { } password ? Hash(password) : null;
    private readonly byte[]? _token = options.Token is { } token ? Hash(token) : null;
    private bool _hasWarnedOfPlainText;

    public static IPAddress PeerOf(HttpContext context) => context.Connection.RemoteIpAddress switch
    {
        null => IPAddress.None,
        { IsIPv4MappedToIPv6: true } mapped => mapped.MapToIPv4(),
        var address => address,
    };

    /// <summary>Whether others on the network can read the request.</summary>
    public static bool IsExposed(HttpContext context) => !context.Request.IsHttps && !IPAddress.IsLoopback(PeerOf(context));

    /// <exception cref="RefusedException">The request may not take this route.</exception>
    public Right Admit(HttpContext context, Route route)
    {
        if (!options.HasSecret && !IsFromThisMachine(context))
        {
            throw new RefusedException(StatusCodes.Status403Forbidden, "With no password or token, the page answers only its own machine.");
        }

        if (!IsKnownHost(context.Request.Host.Host))
        {
            throw new RefusedException(
                StatusCodes.Status400BadRequest, "The page does not answer to this host name. Use its IP address, or add it to its hosts.");
        }

        if (route.IsPost)
        {
            RequireOwnSite(context.Request);
        }

        if (route.Needs == Right.Force && !options.AllowForcing)
        {
            throw new RefusedException(StatusCodes.Status403Forbidden, "Forcing is switched off in the settings.");
        }

        if (!_hasWarnedOfPlainText && IsExposed(context))
        {
            _hasWarnedOfPlainText = true;
            LogPlainText(logger, PeerOf(context));
        }

        var right = route.Needs == Right.None ? Right.None : options.HasSecret ? RightOf(context) : Right.View;
        return right >= route.Needs ? right : throw (right == Right.None
            ? new RefusedException(StatusCodes.Status401Unauthorized, "This needs the page's password or token.")
            : new RefusedException(StatusCodes.Status403Forbidden, "Forcing needs the password, not the token."));
    }

    public SignIn SignIn(HttpContext context, SignIn given) =>
        Check(context, given.Secret ?? throw new JsonException()) is not Right.None and var right
            ? new(_sessions.Open(right))
            : throw new RefusedException(StatusCodes.Status401Unauthorized, "That is not the password.");

    public Reply SignOut(HttpContext context)
    {
        _sessions.Close(SecretOf(context.Request) ?? "");
        return Reply.Text("Signed out.");
    }

    // A proxy on this machine makes every visitor look local.
    private static bool IsFromThisMachine(HttpContext context) => IPAddress.IsLoopback(PeerOf(context))
        && !context.Request.Headers.ContainsKey("X-Forwarded-For") && !context.Request.Headers.ContainsKey("Forwarded");

    private static void RequireOwnSite(HttpRequest request)
    {
        // A proxy may have changed the Host header, so the browser's own word goes first. Browsers give it only to secure origins.
        var isOwn = request.Headers["Sec-Fetch-Site"].FirstOrDefault() is { } site
            ? site == "same-origin"
            : request.Headers.Origin.FirstOrDefault() is not { } origin
                || origin.EndsWith($"://{request.Host.Value}", StringComparison.OrdinalIgnoreCase);
        if (!isOwn)
        {
            throw new RefusedException(StatusCodes.Status403Forbidden, "A request from another site is refused.");
        }

        if (!request.HasJsonContentType())
        {
            throw new RefusedException(StatusCodes.Status415UnsupportedMediaType, "The request's Content-Type must be application/json.");
        }
    }

    private static string? SecretOf(HttpRequest request)
    {
        if (request.Headers.Authorization.FirstOrDefault()?.Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var value])
        {
            return null;
        }

        var decoded = new byte[value.Length];
        return scheme.ToUpperInvariant() switch
        {
            "BEARER" => value,
            "BASIC" when Convert.TryFromBase64String(value, decoded, out var length) =>
                Encoding.UTF8.GetString(decoded, 0, length).Split(':', 2).ElementAtOrDefault(1),
            _ => null,
        };
    }

    // Hashes have one length, so the time taken tells nothing of the secret's.
    private static bool Matches(string given, byte[]? secret) =>
        secret is not null && CryptographicOperations.FixedTimeEquals(Hash(given), secret);

    private static byte[] Hash(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    // Another site can point its own name at this machine, and so read the page in a visitor's browser. It cannot do that with an address.
    private bool IsKnownHost(string host) =>
        (IPAddress.TryParse(host, out var address) && (options.HasSecret || IPAddress.IsLoopback(address)))
        || options.Hosts.Append("localhost").Append(Environment.MachineName).Contains(host.TrimEnd('.'), StringComparer.OrdinalIgnoreCase);

    private Right RightOf(HttpContext context) => SecretOf(context.Request) switch
    {
        null => Right.None,
        var key when _sessions.Find(key) is { } right => right,
        var secret => Check(context, secret),
    };

    private Right Check(HttpContext context, string secret)
    {
        var peer = PeerOf(context);
        var right = Matches(secret, _password) ? Right.Force
            : !Matches(secret, _token) ? Right.None
            : options.Password is null ? Right.Force
            : Right.View;
        if (!_guesses.Allow(peer, isWrong: right == Right.None))
        {
            throw new RefusedException(StatusCodes.Status429TooManyRequests, "Too many wrong passwords. Wait a minute.");
        }

        if (right == Right.None)
        {
            LogWrongSecret(logger, peer);
        }

        return right;
    }

    [LoggerMessage(LogLevel.Warning, "The page refused a wrong or expired password, token or session from {Peer}")]
    private static partial void LogWrongSecret(ILogger logger, IPAddress peer);

    [LoggerMessage(LogLevel.Warning, "The page is reached from {Peer} without HTTPS, so its password can be read on the network")]
    private static partial void LogPlainText(ILogger logger, IPAddress peer);
}
