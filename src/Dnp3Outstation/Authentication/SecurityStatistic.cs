namespace Dnp3Outstation.Authentication;

/// <summary>The security statistics that are counted for each master. The values are the indices in groups 121 and 122.</summary>
public enum SecurityStatistic
{
    /// <summary>Messages that came out of sequence, or were malformed. Threshold 3.</summary>
    UnexpectedMessages = 0,

    /// <summary>Authenticated requests that the user was not authorised to make. Threshold 5.</summary>
    AuthorizationFailures = 1,

    /// <summary>Wrong MACs and sequence numbers. Threshold 5; exceeding it invalidates the session keys.</summary>
    AuthenticationFailures = 2,

    /// <summary>Challenges that got no reply. Threshold 3; exceeding it invalidates the session keys.</summary>
    ReplyTimeouts = 3,

    /// <summary>Times that failures invalidated the session keys. Threshold 3; exceeding it closes the connection.</summary>
    RekeysAfterFailures = 4,

    /// <summary>Fragments sent. Threshold 100.</summary>
    MessagesSent = 5,

    /// <summary>Fragments received. Threshold 100.</summary>
    MessagesReceived = 6,

    /// <summary>Always 0, because the outstation sends no critical messages.</summary>
    CriticalMessagesSent = 7,

    /// <summary>Critical and aggressive mode requests received. Threshold 100.</summary>
    CriticalMessagesReceived = 8,

    /// <summary>Requests that were dropped. Threshold 10.</summary>
    DiscardedMessages = 9,

    /// <summary>Errors sent. Threshold 2; once it is exceeded, no more are sent until the session keys change.</summary>
    ErrorsSent = 10,

    /// <summary>Errors received. Threshold 10.</summary>
    ErrorsReceived = 11,

    /// <summary>Requests with a valid MAC. Threshold 100.</summary>
    SuccessfulAuthentications = 12,

    /// <summary>Session key changes. Threshold 10.</summary>
    SessionKeyChanges = 13,

    /// <summary>Session key changes that failed. Threshold 5.</summary>
    FailedSessionKeyChanges = 14,

    /// <summary>Update key changes. Threshold 1.</summary>
    UpdateKeyChanges = 15,

    /// <summary>Update key changes and user status changes that failed. Threshold 1.</summary>
    FailedUpdateKeyChanges = 16,

    /// <summary>Always 0, as only a master counts these.</summary>
    RekeysAfterRestarts = 17,
}
