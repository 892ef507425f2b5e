"""What the functions of MATLAB, Octave and their toolboxes can do to a script's variables."""

from symdesign.reading.readers.workspace import Use


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_MATHEMATICS = _names("""
    abs acos acosd acosh all angle any asin asind asinh atan atan2 atan2d atand atanh balance
    blkdiag cat ceil chol circshift colon compan complex cond conj conv cos cosd cosh cot cov
    cross csc cumprod cumsum cumtrapz deal deconv deg2rad det diag diff dot double eig eigs eps erf
    exp expm eye factorial false fft fftshift filter find fix flip fliplr flipud floor full gradient
    hankel horzcat hypot i ifft imag inf Inf int8 int16 int32 int64 interp1 interp2 intersect inv j
    kron length linsolve linspace log log10 log2 logical logm logspace lu max mean median meshgrid
    min mldivide mod mpower mrdivide nan NaN nchoosek ndgrid ndims nnz norm null numel ones orth
    permute pi pinv poly polyder polyfit polyval power prod qr rad2deg rand randi randn randperm
    rank rcond real realmax realmin rem repelem repmat reshape residue rms rng roots rot90 round
    rref sawtooth schur sec setdiff sign sin sind single sinh size sort sparse speye spline sqrt
    sqrtm square squeeze std sum svd tan tand tanh toeplitz trace transpose trapz tril triu true
    uint8 uint16 uint32 union unique unwrap var vecnorm vertcat zeros
""")
TAKE_FUNCTION = _names("""
    arrayfun bsxfun cellfun fmincon fminbnd fminsearch fminunc fsolve fzero integral lsode lsqnonlin
    ode113 ode15s ode23 ode23s ode45 structfun
""")
"""These call their first argument, which may be a handle, a function's name or a formula."""

MAKE_FUNCTION = _names("matlabFunction str2func")
"""These return a function handle."""

_SOLVERS = TAKE_FUNCTION | _names("""
    linprog odeset optimoptions optimset quadprog
    dec2mat feasp getlmis gevp lmiterm lmivar mincx newlmi setlmis
    check optimize sdpsettings sdpvar solvesdp value yalmip
""")
_CONTROL = _names("""
    acker allmargin append augstate balreal bandwidth bode bodemag bodeoptions bodeplot c2d c2dm
    canon care connect ctrb ctrbf d2c d2d damp dare db2mag dcgain dlqe dlqr dlyap dss dstep estim
    evalfr feedback freqresp gensig gram h2syn hinfsyn icare idare impulse impulseplot initial
    initialplot isstable kalman lft lqe lqg lqgreg lqi lqr lqrd lqry lsim lsiminfo lsimplot ltiview
    lyap mag2db margin minreal mixsyn modred ngrid nichols nyquist obsv obsvf ord2 pade parallel pid
    pidtune place pole pzmap pzplot reg rlocfind rlocus rltool series setoptions sgrid sigma
    sisotool ss ss2ss ss2tf ss2zp ssdata step stepDataOptions stepinfo stepplot sumblk tf tf2ss
    tf2zp tfdata tzero zero zgrid zp2ss zp2tf zpk zpkdata
    balred controlSystemDesigner dimpulse dinitial diskmargin dlsim filt hsvd hsvplot iopzmap
    linearSystemAnalyzer linmod loopsens nicholsplot nyquistplot pidTuner printsys rlocusplot
    sigmaplot zplane
""")
_SYMBOLIC = _names("""
    assume charpoly coeffs collect digits dsolve expand factor heaviside ilaplace int jacobian
    laplace latex limit matlabFunction numden poly2sym pretty simplify solve subs sym sym2poly vpa
""")
_GRAPHICS = _names("""
    addpoints animatedline annotation area axes axis bar box caxis cla clf close colorbar colormap
    contour contourf drawnow errorbar exportgraphics ezplot figure fill findall findobj fplot gca
    gcf get getframe grid groot gtext hist histogram hold image imagesc imshow imwrite legend line
    linkaxes loglog mesh movegui movie nexttile patch pbaspect plot plot3 plotyy polarplot print
    quiver rectangle saveas savefig scatter scatter3 semilogx semilogy set sgtitle shading shg spy
    stairs stem subplot subtitle suptitle surf text tiledlayout title VideoWriter view waitbar
    writeVideo xlabel xlim xline xticklabels xticks ylabel ylim yline yticklabels yticks yyaxis
    zlabel zlim zoom
    alpha camlight colororder comet datacursormode daspect fill3 fontsize lighting material msgbox
    orient pan pcolor pie polar quiver3 rotate3d stem3 streamslice xtickangle ytickangle
""")
_DATA_AND_CONSOLE = _names("""
    array2table assert beep cell cell2mat char class clc clock cputime csvread csvwrite date datestr
    diary dir disp display dlmread dlmwrite doc echo error etime exist fclose fflush fieldnames
    fileparts filesep format fprintf fullfile func2str getfield help home importdata input int2str
    isa iscell ischar isempty isequal isfield isfile isfinite isinf ismember isnan isnumeric isreal
    isscalar isstruct lower mat2str mfilename mkdir more nargin narginchk nargout newline num2cell
    num2str pause pkg printf puts pwd readmatrix readtable rmfield setfield sprintf str2double
    strcat strcmp strcmpi strfind string strjoin strrep strsplit struct table tic timeseries toc
    upper validateattributes warning which who whos writematrix writetable xlsread xlswrite
""")

HARMLESS = _MATHEMATICS | _SOLVERS | _CONTROL | _SYMBOLIC | _GRAPHICS | _DATA_AND_CONSOLE
"""These change no variable but their results. A function passed to one is judged by itself."""

RUN_TEXT = _names("eval evalc evalin assignin")
"""These run a text as code, or set the variable that a text names."""

CALL_BY_NAME = _names("feval builtin str2func")
"""These call the function that their first argument names."""

RUN_FILE = _names("run source")

FILL_WORKSPACE = _names("keyboard load_system open open_system sim uiimport uiload uiopen")
"""As a statement of their own, these may set any variable. Simulink does so by its blocks."""

CLEAR = _names("clear clearvars")
DECLARE = _names("global persistent syms")
STOP = _names("exit quit")
CHANGE_FOLDER = _names("cd chdir")
CHANGE_PATH = _names("addpath genpath path rmpath")
WRITE_FIRST_ARGUMENT = _names("csvwrite delete dlmwrite fopen save unlink")
WRITE_FILES = WRITE_FIRST_ARGUMENT | _names("! copyfile dos movefile rename system unix unzip")
"""These may replace a file that the script reads later."""

CHANGE_VARIABLES = RUN_TEXT | CALL_BY_NAME | RUN_FILE | FILL_WORKSPACE | CLEAR | {"load"}
"""These can set or remove variables without an assignment sign."""

USES = {
    **dict.fromkeys(_names("c2d c2dm care expm icare lqe lqr lqrd lyap"), Use.CONTINUOUS),
    **dict.fromkeys(_names("d2c dare dimpulse dinitial dlqe dlqr dlsim dlyap"), Use.DISCRETE),
    **dict.fromkeys(_names("dstep idare"), Use.DISCRETE),
    "dss": Use.DESCRIPTOR,
}
"""What a matrix is meant as, if it is the first argument of one of these functions."""

SPECIAL = frozenset[str]().union(
    CHANGE_VARIABLES, DECLARE, STOP, CHANGE_FOLDER, CHANGE_PATH, WRITE_FILES, ["end", "ans"]
)
"""The functions that have a rule of their own."""

KNOWN = HARMLESS | SPECIAL
"""Every name whose effect is understood."""
