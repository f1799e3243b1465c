using System.Net;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Mail;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server;

/// <summary>
/// All that a node needs to start. A class, not a record, so that printing it can never show a secret.
/// </summary>
public sealed class NodeSettings
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    public const int DefaultKeepDays = 30;

    public required string ConnectionString { get; init; }

    public required MasterKey MasterKey { get; init; }

    public required string OperatorKey { get; init; }

    /// <summary>Where to serve HTTP; several are separated by semicolons.</summary>
    public string Urls { get; init; } = DefaultUrl;

    public ClusterSettings Cluster { get; init; } = new(NodeRole.All, null, null, null);

    public RateLimits Rates { get; init; } = new();

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public LogFormat LogFormat { get; init; }

    /// <summary>The internal networks that webhooks may reach.</summary>
    public IReadOnlyList<IPNetwork> WebhookAllow { get; init; } = [];

    /// <summary>Null while mail is off.</summary>
    public MailSettings? Mail { get; init; }

    /// <summary>Where people reach the console, if not at the node's own address.</summary>
    public Uri? PublicUrl { get; init; }

    /// <summary>The proxies whose <c>X-Forwarded-</c> headers are believed.</summary>
    public IReadOnlyList<IPNetwork> TrustedProxies { get; init; } = [];

    /// <summary>The most connections from callers, if not as many as the limit on open files allows.</summary>
    public int? MostConnections { get; init; }

    /// <summary>Null while staff sign in only by key.</summary>
    public SignOnSettings? SignOn { get; init; }

    /// <summary>It prunes no round that ended less than so many days ago.</summary>
    public int KeepDays { get; init; } = DefaultKeepDays;

    /// <summary>The clock of entries and deadlines.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>
    /// Why a text cannot be the operator's key, or null if it can. A key must survive an HTTP header.
    /// </summary>
    public static string? FaultOfOperatorKey(string key) =>
        key.Length < 16 || key.AsSpan().ContainsAnyExceptInRange(' ', '~') || key != key.Trim()
            ? "The operator's key (AUCTION_OPERATOR_KEY) must be 16 or more printable ASCII characters, with no space at either end."
            : null;
}

/// <summary>Requests a second for each key on each node, with bursts of twice as many. 0 turns a limit off.</summary>
/// <param name="Operator">For the operator and for each auditor.</param>
/// <param name="Bidder">For each bidder.</param>
public sealed record RateLimits(int Operator = 20_000, int Bidder = 300);

/// <summary>The form of a line of the log.</summary>
public enum LogFormat
{
    Text,
    Json,
}
