using System.Diagnostics;

namespace AuctionPlatform.Cli;

/// <summary>
/// One line on standard error that shows long work, and is wiped when disposed.
/// It shows only on a terminal, and only once the work has lasted long enough to wonder. It is thread-safe.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private static readonly TimeSpan FirstShown = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(200);

    private readonly Lock _gate = new();
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Shell _shell;
    private readonly string _label;
    private readonly Timer? _timer;
    private long? _total;
    private long _done;
    private int _shownLength;
    private bool _ended;

    public ProgressLine(Shell shell, string label, long? total = null)
    {
        _shell = shell;
        _label = TerminalText.Harmless(label);
        _total = total;
        _timer = _shell.ErrorIsTerminal ? new Timer(_ => Draw(), null, FirstShown, Refresh) : null;
    }

    public void Advance(long steps = 1) => Interlocked.Add(ref _done, steps);

    /// <summary>Shows a share from 0 to 1 of the total.</summary>
    public void Reach(double share) => Interlocked.Exchange(ref _done, (long)(share * (_total ?? 0)));

    /// <summary>Shows counts that are kept elsewhere. A total of 0 is not known yet.</summary>
    public void Show(long done, long total)
    {
        _total = total > 0 ? total : null;
        Interlocked.Exchange(ref _done, done);
    }

    /// <summary>Writes output without tearing the progress line, which returns at the next refresh.</summary>
    public void Print(string text)
    {
        lock (_gate)
        {
            Wipe();
            _shell.Output.WriteLine(text);
        }
    }

    /// <summary>As <see cref="Print"/>, for a sentence on standard error.</summary>
    public void Report(string sentence)
    {
        lock (_gate)
        {
            Wipe();
            _shell.Report(sentence);
        }
    }

    public void Dispose()
    {
        _timer?.Dispose();
        lock (_gate)
        {
            _ended = true;
            Wipe();
        }
    }

    private void Draw()
    {
        var line = $"{_label}{Count()} ({Stopwatch.GetElapsedTime(_started).TotalSeconds:N0} s)";
        lock (_gate)
        {
            if (!_ended)
            {
                _shell.Error.Write($"\r{line}");
                _shownLength = line.Length;
            }
        }
    }

    private string Count()
    {
        var steps = Interlocked.Read(ref _done);
        if (_total is { } all)
        {
            return $": {steps:N0} of {all:N0}";
        }

        return steps > 0 ? $": {steps:N0}" : "";
    }

    private void Wipe()
    {
        if (_shownLength > 0)
        {
            _shell.Error.Write($"\r{new string(' ', _shownLength)}\r");
            _shownLength = 0;
        }
    }
}
