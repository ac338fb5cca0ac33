namespace Dnp3Outstation.Authentication;

/// <summary>A user of Secure Authentication who has authenticated a request.</summary>
/// <param name="Number">The user's number on the wire.</param>
/// <param name="Name">The user's name, if there is one.</param>
public sealed record AuthenticatedUser(int Number, string? Name)
{
    /// <summary>Such as <c>user 2 "night-shift"</c>, safe for a log.</summary>
    public override string ToString() => Name is null ? $"user {Number}" : $"user {Number} {PlainText.Quote(Name)}";
}
