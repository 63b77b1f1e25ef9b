.* Copied by OPEN, CLOSE, OPENR and CLOSER, which set &PHASE, the
.* transient, and &MOVED, whether the program relocates itself.
.* $$BOPENR's list starts with the list's own address as linked.
&FIRST   SETB  ('&PHASE' EQ '$$BOPENR')
&FILES   SETA  N'&SYSLIST
&LIST    SETC  'IJF&SYSNDX'
         AIF   (&FILES GE 1 AND &FILES LE 16).BEGIN
         MNOTE 8,'ONE TO SIXTEEN FILES MUST BE NAMED'
         MEXIT
.BEGIN   ANOP
&NAME    DC    0H'0'
.STORE   ANOP
&I       SETA  &I+1
&AT      SETA  4*(&I+&FIRST)
         IJSTORE &SYSLIST(&I),&LIST+&AT
         AIF   ('&SYSLIST(&I)' NE '').GIVEN
         MNOTE 8,'FILE &I OF THE LIST HAS NO NAME'
         MEXIT
.GIVEN   AIF   (&I LT &FILES).STORE
         AIF   (NOT &MOVED).CALL
         LA    1,&LIST
         S     1,=A(&LIST)         HOW FAR THE PROGRAM HAS MOVED
.MOVE    AIF   ('&SYSLIST(&I)'(1,1) EQ '(').MOVED
&AT      SETA  4*(&I+&FIRST)
         LR    0,1
         A     0,=A(&SYSLIST(&I))
         ST    0,&LIST+&AT
.MOVED   ANOP
&I       SETA  &I-1
         AIF   (&I GT 0).MOVE
.CALL    LA    1,=CL8'&PHASE'
         CNOP  0,4
&AT      SETA  4*(1+&FILES+&FIRST)
&LIST    BAL   0,*+&AT
&I       SETA  0
         AIF   (NOT &FIRST).WORD
         DC    A(*)
.WORD    ANOP
&I       SETA  &I+1
         IJWORD &SYSLIST(&I)
         AIF   (&I LT &FILES).WORD
         SVC   2
