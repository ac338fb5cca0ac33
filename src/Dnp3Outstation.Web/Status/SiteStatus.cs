namespace Dnp3Outstation.Web.Status;

// The JSON of /api/status. Its names are promised to users, and docs/web.md lists them.
internal sealed record SiteStatus(
    string Health,
    DateTimeOffset Time,
    string Version,
    IReadOnlyList<Problem> Problems,
    IReadOnlyList<ForceStatus> Forced,
    IReadOnlyList<StationStatus> Outstations,
    IReadOnlyList<LineStatus> ModbusLines,
    DateTimeOffset? PageCertificateNotAfter)
{
    public const string Healthy = "Healthy";
    public const string Degraded = "Degraded";
    public const string Unhealthy = "Unhealthy";
}

internal sealed record Problem(string Severity, string Kind, string Title, string Cause, string? Outstation = null)
{
    public const string Fault = "fault";
    public const string Warning = "warning";
    public const string Note = "note";
}

internal sealed record ForceStatus(
    string Outstation,
    string Type,
    int Index,
    string Name,
    string Value,
    string TrueValue,
    string Unit,
    double RemainingSeconds,
    string By);

internal sealed record StationStatus(
    string Id,
    int Address,
    string Title,
    string? Meter,
    bool IsRunning,
    bool IsSuspended,
    string Clock,
    IReadOnlyList<string> Indications,
    long DamagedFrames,
    StoreStatus Store,
    PointCounts Points,
    IReadOnlyList<ChannelStatus> Channels,
    IReadOnlyList<SessionStatus> Masters,
    IReadOnlyList<StrayStatus> StrayFrames);

internal sealed record StoreStatus(bool IsConfigured, string? Failure);

internal sealed record PointCounts(int Total, int Online, int CommunicationLost, int WithoutValue);

internal sealed record ChannelStatus(string Name, CertificateStatus? Certificate);

internal sealed record CertificateStatus(
    string Subject, bool IsValid, DateTimeOffset NotAfter, double DaysLeft, IReadOnlyList<string> Warnings)
{
    public const int WarningDays = 30;
}

internal sealed record SessionStatus(
    string Name,
    int Address,
    bool AnswersAny,
    bool IsConnected,
    string? Peer,
    double? SilenceSeconds,
    bool OffersUnsolicited,
    IReadOnlyList<string> Indications,
    long Requests,
    long FailedRequests,
    QueueStatus Events,
    AuthenticationStatus? Authentication);

internal sealed record QueueStatus(int Queued, int Class1, int Class2, int Class3, double Fill, long Confirmed, long Lost);

internal sealed record AuthenticationStatus(long Accepted, long Failed, long Unauthorized, long SessionKeyChanges, long FailedKeyChanges)
{
    internal long Refusals => Failed + Unauthorized + FailedKeyChanges;
}

internal sealed record StrayStatus(string Channel, int Source, int Destination, string? Peer, long Count, double AgeSeconds);

internal sealed record LineStatus(string Name, IReadOnlyList<UnitStatus> Units);

internal sealed record UnitStatus(
    int Unit,
    bool IsSilent,
    long Requests,
    long Unanswered,
    long Refused,
    double? SinceAnswerSeconds,
    double? ResponseSeconds,
    string? LastFailure,
    double? SinceFailureSeconds);
