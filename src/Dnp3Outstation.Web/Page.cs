using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Dnp3Outstation.Web.Access;
using Dnp3Outstation.Web.Downloads;
using Dnp3Outstation.Web.Status;
using Dnp3Outstation.Web.Views;
using Dnp3Outstation.Web.Watching;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Web;

/// <summary>One path of the page, the right that it takes, and how it is answered.</summary>
internal sealed record Route(string Path, Right Needs, Func<Call, Reply> Answer, bool IsPost = false)
{
    public string[] Methods => IsPost ? [HttpMethods.Post] : [HttpMethods.Get, HttpMethods.Head];
}

/// <summary>The page's paths, and what every request goes through.</summary>
internal sealed class Page
{
    private const int MostAtOnce = 32;
    private const int LargestBody = 2048;
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly WatchedSite _site;
    private readonly Gatekeeper _gatekeeper;
    private readonly StatusReader _status;
    private int _inProgress;

    public Page(WatchedSite site, Dnp3PageOptions options, ILogger logger)
    {
        _site = site;
        _gatekeeper = new(options, site.Time, logger);
        _status = new(site);
        var forcing = new Forcing(options, _status);
        Routes =
        [
            new("", Right.None, _ => Assets.Get("index.html")),
            .. Assets.Names.Select(name => new Route($"assets/{name}", Right.None, _ => Assets.Get(name))),
            new("healthz", Right.None, _ => Health(_status.Read())),
            new("metrics", Right.View, _ => Metrics.Of(_status.Read())),
            new("api/status", Right.View, _ => Reply.Json(_status.Read())),
            new("api/session", Right.None, call => Reply.Json(_gatekeeper.SignIn(call.Context, call.Body<SignIn>())), IsPost: true),
            new("api/sign-out", Right.View, call => _gatekeeper.SignOut(call.Context), IsPost: true),
            new("api/overview", Right.View, call => Reply.Json(OverviewView.Read(call, _status.Read(), options))),
            new("api/points", Right.View, call => Reply.Json(PointsView.Read(call))),
            new("api/point", Right.View, call => Reply.Json(PointsView.ReadOne(call))),
            new("api/activity", Right.View, call => Reply.Json(ActivityView.Read(call.Station()))),
            new("api/traffic", Right.View, call => Reply.Json(TrafficView.Read(call))),
            new("api/traffic.pcap", Right.View, call => Pcap.Of(call.Station())),
            new("api/points.csv", Right.View, call => PointMapFiles.Csv(call.Station(), call.Master())),
            new("api/device-profile.xml", Right.View, call => PointMapFiles.DeviceProfile(call.Station(), call.Master())),
            new("api/force", Right.Force, forcing.Begin, IsPost: true),
            new("api/end-force", Right.Force, forcing.End, IsPost: true),
        ];
    }

    public IReadOnlyList<Route> Routes { get; }

    public async Task ServeAsync(Route route, HttpContext context)
    {
        using var timeout = new CancellationTokenSource(Patience);
        using var aborting = timeout.Token.Register(context.Abort);
        var isCounted = false;
        try
        {
            Reply reply;
            try
            {
                var right = _gatekeeper.Admit(context, route);
                if (context.Features.Get<ISslStreamFeature>()?.SslStream.LocalCertificate is X509Certificate2 own)
                {
                    _status.NotePageCertificate(own.NotAfter.ToUniversalTime());
                }

                // Only authenticated requests count, so that an unknown client cannot lock the others out.
                isCounted = route.Needs != Right.None;
                if (isCounted && Interlocked.Increment(ref _inProgress) > MostAtOnce)
                {
                    throw new RefusedException(StatusCodes.Status503ServiceUnavailable, "The page has too many viewers. Try again.");
                }

                var body = route.IsPost ? await ReadBodyAsync(context).ConfigureAwait(false) : [];
                reply = route.Path.Length == 0 && LacksSlash(context) ? AddSlash(context) : route.Answer(new(context, _site, right, body));
            }
            catch (RefusedException refusal)
            {
                reply = Reply.Text(refusal.Message, refusal.Status);
            }
            catch (BadHttpRequestException bad)
            {
                reply = Reply.Text("The request is too large, cut off or malformed.", bad.StatusCode);
            }
            catch (ArgumentException)
            {
                reply = Reply.Text("The points or the masters changed meanwhile. Try again.", StatusCodes.Status409Conflict);
            }
            catch (JsonException)
            {
                reply = Reply.Text("The request's JSON lacks a member, or has one of the wrong type.", StatusCodes.Status400BadRequest);
            }

            await SendAsync(context, reply).ConfigureAwait(false);
        }
        catch (Exception gone) when (gone is IOException or OperationCanceledException)
        {
            // The browser has gone. The host would log that as an error, with which anybody could fill the log.
            context.Abort();
        }
        finally
        {
            if (isCounted)
            {
                Interlocked.Decrement(ref _inProgress);
            }
        }
    }

    private static Reply Health(SiteStatus status) =>
        Reply.Text(status.Health, status.Health == SiteStatus.Unhealthy ? StatusCodes.Status503ServiceUnavailable : 200);

    // The page's links are relative, so that it works under any path and behind a proxy.
    private static bool LacksSlash(HttpContext context) => PathOf(context) is [.., not '/'];

    private static string PathOf(HttpContext context) => (context.Request.PathBase + context.Request.Path).ToUriComponent();

    private static Reply AddSlash(HttpContext context)
    {
        var path = PathOf(context);
        context.Response.Headers.Location = $".{path[path.LastIndexOf('/')..]}/";
        return Reply.Text("The page's address ends in a slash.", StatusCodes.Status302Found);
    }

    private static async Task<byte[]> ReadBodyAsync(HttpContext context)
    {
        var buffer = new byte[LargestBody + 1];
        var length = await context.Request.Body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, context.RequestAborted)
            .ConfigureAwait(false);
        return length <= LargestBody
            ? buffer[..length]
            : throw new RefusedException(StatusCodes.Status413PayloadTooLarge, $"A request may have at most {LargestBody} octets.");
    }

    private static async Task SendAsync(HttpContext context, Reply reply)
    {
        var response = context.Response;
        response.StatusCode = reply.Status;
        response.ContentType = reply.ContentType;
        response.ContentLength = reply.Body.Length;
        var headers = response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        headers.XFrameOptions = "DENY";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (reply.Status == StatusCodes.Status401Unauthorized)
        {
            // Not Basic: a browser would keep that password, and send it along with other sites' requests.
            headers.WWWAuthenticate = "Bearer";
        }

        if (reply.FileName is { } name)
        {
            headers.ContentDisposition = $"attachment; filename=\"{name}\"";
        }

        if (!HttpMethods.IsHead(context.Request.Method))
        {
            await response.Body.WriteAsync(reply.Body, context.RequestAborted).ConfigureAwait(false);
        }
    }
}
