using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Audit;

/// <summary>What an audit asks about series, on the terms of <see cref="IAuditSource"/>. Without it they go unchecked.</summary>
public interface ISeriesSource : IAuditSource
{
    /// <summary>A page of a series' log, from the index <paramref name="first"/> on.</summary>
    Task<Result<Page<LoggedEntry>>> SeriesEntriesAsync(string series, int first);

    /// <summary>A page of its batches of draws, from the index <paramref name="first"/> on.</summary>
    Task<Result<DrawPage>> DrawsAsync(string series, int first);
}
